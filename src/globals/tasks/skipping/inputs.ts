// A folder's times change when a name in it comes or goes. While those of all folders stand, so does the list of inputs.
import {statfsSync, statSync, type Stats} from 'node:fs';
import {quietly} from '../../../core/quietly';
import {keepsFolderTimes} from '../../../platform';
import {firstLost, settledBefore, statesOf, type FileState} from './file-states';
import {findInputs} from './patterns';

/** A path that decided what was found. One that did not exist has nothing more. */
type Stamp = [path: string, inode?: number, changed?: number];

export interface Inputs {
  files: FileState[];
  /** The patterns that match nothing. */
  unmatched: string[];
  /** A match that cannot be looked at, as when its name is not UTF-8. */
  lost?: string;
  /** Absent where they cannot be trusted. */
  stamps?: Stamp[];
}

const statsOf = (path: string): Stats | undefined => quietly(() => statSync(path));

function stands([path, inode, changed]: Stamp): boolean {
  const stats = statsOf(path);
  return stats?.ino === inode && stats?.ctimeMs === changed;
}

/** @param earlier Its `stamps` must be for the same patterns. */
export function inputsOf(folder: string, patterns: string[], earlier?: Inputs): Inputs {
  const known = earlier?.files ?? [];
  if (earlier?.stamps?.every(stands)) {
    const files = statesOf(
      folder,
      known.map(([path]) => path),
      known,
      'follow',
    );
    if (files.length === known.length) return {...earlier, files};
  }
  const [limit, visited] = [settledBefore(), [] as string[]];
  const {paths, unmatched} = findInputs(folder, patterns, visited);
  const files = statesOf(folder, paths, known, 'follow');
  const lost = firstLost(paths, files);
  return {
    files,
    unmatched,
    lost,
    stamps: unmatched.length === 0 && !lost ? stampsOf(new Set(visited), limit) : undefined,
  };
}

function stampsOf(paths: Set<string>, limit: number): Stamp[] | undefined {
  const stamps: Stamp[] = [];
  const devices = new Set<number>();
  for (const path of paths) {
    const stats = statsOf(path);
    if (stats && !devices.has(stats.dev) && !quietly(() => keepsFolderTimes(statfsSync(path).type))) return undefined;
    if (stats && stats.ctimeMs >= limit) return undefined;
    if (stats) devices.add(stats.dev);
    stamps.push(stats ? [path, stats.ino, stats.ctimeMs] : [path]);
  }
  return stamps;
}
