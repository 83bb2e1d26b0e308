// Keeps the outputs of tasks by their keys. An entry is a folder: a manifest, and a copy of each file under its number.
import {copyFileSync, mkdirSync, readdirSync, renameSync, rmSync, utimesSync} from 'node:fs';
import {join, resolve} from 'node:path';
import {cacheFolder} from '../../../core/cache-folder';
import {prune} from '../../../core/prune';
import {quietly} from '../../../core/quietly';
import {uniqueName} from '../../../core/scratch';
import {digestOf} from '../../stages/keys';
import {digestOfFile, FOLDER, hasBytes, LINK, type FileState} from './file-states';
import type {Read} from './reads';
import {readSealed, writeSealed} from './sealed';

export interface Manifest {
  /** The checkout in which `reads` were read. */
  checkout: string;
  reads: Read[];
  outputs: FileState[];
}

export interface Entry extends Manifest {
  folder: string;
}

const STORE = 'outputs-1';
const BOUNDS = {entries: 2000, bytes: 2 * 2 ** 30};
const BLOCK_BYTES = 4096;

const remove = (path: string): void => quietly(() => rmSync(path, {recursive: true, force: true}));

/** One key may have several, which differ in what the body read. */
export function* entriesFor(key: string): Generator<Entry> {
  const store = cacheFolder(STORE);
  for (const name of (store && quietly(() => readdirSync(store))) || []) {
    const folder = join(store!, name);
    const manifest = name.startsWith(key) && readSealed<Manifest & {key: string}>(join(folder, 'manifest'));
    if (manifest && manifest.key === key) yield {...manifest, folder};
  }
}

/** Checks each copy. One that is sound counts as used now, and so is kept longer. */
export function isSound({folder, outputs}: Entry): boolean {
  const isWhole = (state: FileState, index: number): boolean =>
    !hasBytes(state) || digestOfFile(join(folder, String(index))) === state[1];
  if (!quietly(() => outputs.every(isWhole))) return (remove(folder), false);
  quietly(() => utimesSync(folder, new Date(), new Date()));
  return true;
}

/** Returns how to take it out again. */
export function keep(key: string, manifest: Manifest, from: string): (() => void) | undefined {
  const {outputs, reads} = manifest;
  const store = cacheFolder(STORE);
  const bytes = outputs.reduce((sum, [, , , size]) => sum + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES, BLOCK_BYTES);
  const isPlain = outputs.every((state) => hasBytes(state) || state[1] === FOLDER || state[1].startsWith(LINK));
  if (!store || !isPlain || bytes > BOUNDS.bytes / 2) return undefined;
  // Its size is in its name, so that pruning need not look inside.
  const staged = join(store, `${uniqueName()}-${bytes}`);
  const prefix = `${key}-${digestOf(JSON.stringify(reads)).slice(0, 12)}`;
  const folder = join(store, `${prefix}-${bytes}`);
  try {
    mkdirSync(staged);
    outputs.forEach(
      (state, index) => hasBytes(state) && copyFileSync(resolve(from, state[0]), join(staged, String(index))),
    );
    writeSealed(join(staged, 'manifest'), {key, ...manifest});
    for (const older of readdirSync(store)) if (older.startsWith(prefix)) remove(join(store, older));
    renameSync(staged, folder);
  } catch {
    remove(staged);
  }
  prune(store, BOUNDS, (name) => Number(name.split('-').at(-1)) || 0);
  return () => remove(folder);
}
