// What one run depends on, as it was when the run came to it.
import {existsSync, lstatSync, realpathSync} from 'node:fs';
import {dirname} from 'node:path';
import {ifReachable} from '../../src/globals/files/patterns/parse';
import {isWithin, PatternSet, type PatternOptions} from '../../src/globals/files/patterns/pattern-set';
import {findPaths} from '../../src/globals/files/patterns/walk';
import {statesOf, type FileState} from '../../src/globals/tasks/skipping/file-states';
import {withSlashes} from '../../src/platform';
import type {Message} from './messages';
import type {Notices} from './notices';

interface Dependency {
  /** Whether a notice about this path is a reason to look again. */
  concerns(path: string): boolean;
  look(): Map<string, string>;
  seen: Map<string, string>;
}

const ALL_FILES = {dot: true, expandDirectories: true, absolute: true};

/** Some file systems do not keep the time of birth. */
function madeAt(path: string): number {
  const stats = ifReachable(() => lstatSync(path));
  return stats ? stats.birthtimeMs || stats.ctimeMs : 0;
}

export class Dependencies {
  private readonly all = new Map<string, Dependency>();
  /** The places where the run itself is writing. Two tasks may name the same. */
  private readonly own: Array<{key: string; holds(path: string): boolean}> = [];
  private readonly began = Date.now();
  /** What the run has made for itself, such as a temporary file, it may also remove until it has settled. */
  private readonly made = new Set<string>();
  private onceSettled: Map<string, () => void> | undefined = new Map();
  /** One that was found while looking for another reason. */
  private change: string | undefined;

  constructor(
    /** Kept from run to run, so that a file is read again only if it may have changed. */
    private readonly known: Map<string, FileState>,
    private readonly notices: Notices,
  ) {}

  take(message: Message): void {
    if (message.type === 'settled') return this.settle();
    if ('patterns' in message && message.patterns.length === 0) return;
    if (message.type === 'outputs' || message.type === 'writing') return this.takeOwn(message);
    const key = JSON.stringify(message);
    if (this.all.has(key)) return;
    if (message.type === 'inputs') return this.addSet(key, message.patterns, {...ALL_FILES, cwd: message.cwd}, true);
    const {source} = message;
    if ('patterns' in source) return this.addSet(key, source.patterns, {...source.options, absolute: true}, false);
    if (!('path' in source)) return;
    const {path, aspect} = source;
    if (aspect === 'names' || aspect === 'tree')
      this.addSet(
        `${key} below`,
        aspect === 'tree' ? '**' : '*',
        {cwd: path, dot: true, absolute: true, onlyFiles: false},
        aspect === 'tree',
      );
    const add = (): void => this.addPath(key, withSlashes(path), aspect !== 'presence');
    // After `if (!exists('deps')) sh('install')`, the command must not be cancelled for making that folder.
    if (aspect === 'presence' && this.onceSettled) this.onceSettled.set(key, add);
    else add();
  }

  /** The first path that differs and is not the run's own, if any. */
  changeAmong(noticed: string[]): string | undefined {
    for (const dependency of this.all.values()) {
      if (!noticed.some(dependency.concerns)) continue;
      const {seen} = dependency;
      const found = (dependency.seen = dependency.look());
      const differs = (path: string): boolean =>
        seen.get(path) !== found.get(path) &&
        (found.has(path) || !this.made.has(path)) &&
        !this.own.some(({holds}) => holds(path));
      this.change ??= [...found.keys()].find(differs) ?? [...seen.keys()].find(differs);
    }
    return this.change;
  }

  private settle(): void {
    this.changeAmong([...this.made]);
    for (const add of this.onceSettled?.values() ?? []) add();
    this.onceSettled = undefined;
    this.made.clear();
  }

  private takeOwn({isDone, ...place}: Extract<Message, {type: 'outputs' | 'writing'}>): void {
    const key = JSON.stringify(place);
    const set = 'patterns' in place ? new PatternSet(place.patterns, {...ALL_FILES, cwd: place.cwd}) : undefined;
    const roots = set ? [...set.starts.keys()] : [withSlashes((place as {path: string}).path)];
    const holds = (path: string): boolean => (set ? set.matches(path) : isWithin(path, roots[0]!));
    if (!isDone) return void this.own.push({key, holds});
    // From now on, what counts is a change to what the run has left.
    this.changeAmong(roots);
    this.own.splice(
      this.own.findIndex((other) => other.key === key),
      1,
    );
  }

  private addPath(key: string, path: string, readsContent: boolean): void {
    const places = [path, withSlashes(ifReachable(() => realpathSync(path)) ?? path)];
    for (const folder of places.map(dirname)) this.notices.follow(folder, [folder], () => false);
    this.add(key, {
      concerns: (noticed) => places.some((place) => isWithin(place, noticed)),
      look: () => this.statesOf(existsSync(path) ? [path] : [], readsContent),
    });
  }

  private addSet(key: string, patterns: string | string[], options: PatternOptions, readsContent: boolean): void {
    const set = new PatternSet(patterns, options);
    const starts = [...set.starts.keys()];
    const mayHoldMatch = (folder: string): boolean => set.mayHoldMatch(folder);
    this.notices.follow(key, starts, mayHoldMatch);
    const mayBeFound = (path: string): boolean => set.matches(path) || (!readsContent && mayHoldMatch(dirname(path)));
    this.add(key, {
      concerns: (path) => mayBeFound(path) || mayHoldMatch(path) || starts.some((start) => isWithin(start, path)),
      look: () => this.statesOf(findPaths(set), readsContent),
    });
  }

  private add(key: string, {concerns, look}: Omit<Dependency, 'seen'>): void {
    if (this.all.has(key)) return;
    const seen = look();
    this.all.set(key, {concerns, look, seen});
    for (const path of seen.keys()) if (madeAt(path) > this.began) this.made.add(path);
  }

  private statesOf(paths: string[], readsContent: boolean): Map<string, string> {
    if (!readsContent) return new Map(paths.map((path) => [path, 'there']));
    const known = paths.map((path) => this.known.get(path)).filter((state) => state !== undefined);
    const states = statesOf('', paths, known, 'follow');
    for (const state of states) this.known.set(state[0], state);
    return new Map(states.map(([path, content]) => [path, content]));
  }
}
