import {lstatSync, readdirSync, realpathSync, statSync, type Dirent, type Stats} from 'node:fs';
import {withSlashes} from '../../../platform';
import {childOf, ifReachable, parentOf, type End, type Part} from './parse';
import {accepts, advance, isWithin, namesIn, withPart, type PatternSet} from './pattern-set';

/** A path that has been reached, and how far the patterns have come there. */
interface Position {
  path: string;
  parts: Part[];
  excluding: Part[];
  /** How many more levels of folders may be read below it. */
  levels: number;
  /** The real folders in which the walk has taken a link to get here. */
  left: string[];
}

const entryAt = (path: string): Stats | undefined => ifReachable(() => lstatSync(path, {throwIfNoEntry: false}));

/** A link counts as what it leads to. */
function kindOf(entry: Dirent | Stats, path: string): keyof End {
  const target = entry.isSymbolicLink() ? ifReachable(() => statSync(path)) : entry;
  return target?.isFile() ? 'files' : target?.isDirectory() ? 'folders' : 'others';
}

function realFolder(path: string): string {
  return withSlashes(ifReachable(() => realpathSync.native(path)) ?? path);
}

/**
 * Finds the matching paths, sorted. It yields after each folder, so that a caller can let other work in.
 * @param visited Is given each start, folder and link that the result depends on.
 */
export function* walk(patterns: PatternSet, visited?: string[]): Generator<void, string[]> {
  const {deep = Infinity, followSymbolicLinks = true} = patterns.options;
  const found = new Set<string>();
  const unread: Position[] = [];

  function arrive(position: Position, kind: keyof End): void {
    if (accepts(position.excluding, kind)) return;
    if (accepts(position.parts, kind)) found.add(patterns.spell(position.path));
    if (kind === 'folders' && position.levels >= 0) unread.push(position);
  }

  function begin(path: string, parts: Part[]): void {
    const entry = entryAt(path);
    visited?.push(path);
    const excluding = patterns.exclusionsAt(path);
    const levels = deep - (isWithin(path, patterns.cwd) ? namesIn(path.slice(patterns.cwd.length)).length : 0);
    if (entry && excluding && levels >= -1) arrive({path, parts, excluding, levels, left: []}, kindOf(entry, path));
  }

  function take(folder: Position, name: string, entry: Dirent | Stats | undefined): void {
    const parts = advance(folder.parts, name);
    if (!entry || parts.length === 0) return;
    const path = childOf(folder.path, name);
    const kind = kindOf(entry, path);
    if (kind === 'folders' || entry.isSymbolicLink()) visited?.push(path);
    const position = {
      path,
      parts,
      excluding: advance(folder.excluding, name),
      levels: folder.levels - 1,
      left: folder.left,
    };
    if (kind === 'folders' && entry.isSymbolicLink()) {
      position.left = [...folder.left, realFolder(folder.path)];
      const target = realFolder(path);
      const isLoop = position.left.some((left) => isWithin(left, target));
      const enters = (part: Part): boolean =>
        followSymbolicLinks ? !(isLoop && part.repeats) : typeof part.test === 'string';
      position.parts = [...advance(folder.parts.filter(enters), name), ...parts.filter((part) => part.end)];
    }
    arrive(position, kind);
  }

  for (const [start, parts] of patterns.starts) begin(start, parts);
  for (let folder; (folder = unread.pop()); yield) {
    const {path, parts} = folder;
    for (const {test, next} of parts) if (test === '..') begin(parentOf(path), withPart([], next!));
    if (parts.some(({test}) => test instanceof RegExp)) {
      const entries = ifReachable(() => readdirSync(path, {withFileTypes: true})) ?? [];
      for (const entry of entries) take(folder, entry.name, entry);
    } else {
      const names = new Set(parts.map(({test}) => test as string | undefined));
      for (const name of names) if (name && name !== '..') take(folder, name, entryAt(childOf(path, name)));
    }
  }
  return [...found].sort();
}

/** The matching paths, sorted, without a pause. */
export function findPaths(patterns: PatternSet, visited?: string[]): string[] {
  for (const walking = walk(patterns, visited); ;) {
    const {done, value} = walking.next();
    if (done) return value;
  }
}
