// What files hold. One whose size, times and inode are as they were is not read again.
import {closeSync, lstatSync, openSync, readlinkSync, readSync, statSync, type Stats} from 'node:fs';
import {isAbsolute} from 'node:path';
import {once} from '../../../core/once';
import {quietly} from '../../../core/quietly';
import {finishHash, newHash} from '../../stages/keys';

/** A list, because records hold very many. `content` is a digest, `FOLDER`, or a link's target after `LINK`. */
export type FileState = [
  path: string,
  content: string,
  mode: number,
  size: number,
  modified: number,
  changed: number,
  inode: number,
  isSettled: 0 | 1,
];

export const FOLDER = 'folder';
export const LINK = 'link to ';

/** The coarsest clock of a file system. A file that changed within this time could change again and look the same. */
const UNSETTLED_MS = 2000;

export const settledBefore = (): number => Date.now() - UNSETTLED_MS;

const chunk = once(() => Buffer.allocUnsafe(1 << 18));

export function digestOfFile(file: string): string {
  const hash = newHash();
  const descriptor = openSync(file, 'r');
  try {
    for (let size; (size = readSync(descriptor, chunk())) > 0;) hash.update(chunk().subarray(0, size));
  } finally {
    closeSync(descriptor);
  }
  return finishHash(hash);
}

/** Only an ordinary file is opened: reading a pipe would take what it holds. */
function contentOf(file: string, stats: Stats): string {
  if (stats.isDirectory()) return FOLDER;
  const read = (): string =>
    stats.isSymbolicLink() ? LINK + readlinkSync(file) : stats.isFile() ? digestOfFile(file) : 'special';
  return quietly(read) ?? 'unreadable';
}

/** Leaves out the paths that do not exist. A state in `known` that still holds is given back itself. */
export function statesOf(folder: string, paths: string[], known: FileState[], links: 'follow' | 'keep'): FileState[] {
  const knownByPath = once(() => new Map(known.map((state) => [state[0], state])));
  const stat = links === 'follow' ? statSync : lstatSync;
  const limit = settledBefore();
  const states: FileState[] = [];
  // This runs for each file of a repository, mostly before V8 has optimised it, so it makes no closures.
  for (let index = 0; index < paths.length; index++) {
    const path = paths[index]!;
    const file = isAbsolute(path) ? path : `${folder}/${path}`;
    let stats: Stats;
    try {
      stats = stat(file);
    } catch {
      continue;
    }
    const was = known[index]?.[0] === path ? known[index] : knownByPath().get(path);
    states.push(was && stillHolds(was, stats) ? was : stateOf(path, file, stats, limit));
  }
  return states;
}

function stillHolds(was: FileState, {mode, size, mtimeMs, ctimeMs, ino}: Stats): boolean {
  const hasSameTimes = was[7] === 1 && was[4] === mtimeMs && was[5] === ctimeMs;
  return hasSameTimes && was[2] === (mode & 0o777) && was[3] === size && was[6] === ino;
}

function stateOf(path: string, file: string, stats: Stats, limit: number): FileState {
  const {mode, size, mtimeMs, ctimeMs, ino} = stats;
  const isSettled = Math.max(mtimeMs, ctimeMs) < limit ? 1 : 0;
  return [path, contentOf(file, stats), mode & 0o777, size, mtimeMs, ctimeMs, ino, isSettled];
}

/** The first path that `statesOf` has left out. */
export const firstLost = (paths: string[], states: FileState[]): string | undefined =>
  paths.find((path, index) => states[index]?.[0] !== path);

export const pathsOf = (states: FileState[]): string[] => states.map(([path]) => path);

/** What stays the same in another checkout. */
export const essenceOf = (states: FileState[]): unknown[][] => states.map((state) => state.slice(0, 3));

export const areSame = (a: FileState[], b: FileState[]): boolean =>
  a.length === b.length && a.every((state, index) => state === b[index]);

/** The paths that have come, gone or changed. With `byTime`, also those that were written with the same content. */
export function changedPaths(before: FileState[], now: FileState[], byTime = false): string[] {
  if (areSame(before, now)) return [];
  const left = new Map(before.map((state) => [state[0], state]));
  const changed = now.filter(([path, content, mode, , modified, , inode]) => {
    const was = left.get(path);
    left.delete(path);
    return was?.[1] !== content || was[2] !== mode || (byTime && (was[4] !== modified || was[6] !== inode));
  });
  return [...pathsOf(changed), ...left.keys()];
}

export const hasBytes = ([, content]: FileState): boolean => /^[\da-f]+$/.test(content);
