// Hears from the system where something may have changed. Whether it has is for the dependencies to say.
import type {FSWatcher} from 'chokidar';
import {statSync} from 'node:fs';
import {basename, dirname, join} from 'node:path';
import {warnOnce} from '../../src/core/scopes/say';
import {ifReachable} from '../../src/globals/files/patterns/parse';
import {isWithin} from '../../src/globals/files/patterns/pattern-set';
import {withSlashes} from '../../src/platform';

/** An editor saves in several moves, and a checkout changes many files. */
const QUIET_MS = 15;
const LONGEST_DELAY_MS = 100;

interface Area {
  starts: string[];
  mayHoldMatch(folder: string): boolean;
  watcher?: FSWatcher;
  isWanted: boolean;
}

const isFolder = (path: string): boolean => ifReachable(() => statSync(path).isDirectory()) === true;

function folderAbove(path: string): string {
  const folder = dirname(path);
  return isFolder(folder) || folder === path ? folder : folderAbove(folder);
}

export class Notices {
  listener = (_paths: string[]): void => {};
  private readonly areas = new Map<string, Area>();
  private readonly paths = new Set<string>();
  /** Those in which a folder has come or gone. */
  private readonly outdated = new Set<Area>();
  private readonly timers: {quiet?: NodeJS.Timeout; latest?: NodeJS.Timeout} = {};

  /** A start need not exist. */
  follow(key: string, starts: string[], mayHoldMatch: Area['mayHoldMatch']): void {
    if (!this.areas.has(key)) this.areas.set(key, {starts, mayHoldMatch, isWanted: true});
    const area = Object.assign(this.areas.get(key)!, {isWanted: true});
    if (!area.watcher) this.open(area);
  }

  /** Drops what was not followed since the last call. */
  prune(): void {
    for (const [key, area] of this.areas) {
      if (!area.isWanted) {
        void area.watcher?.close();
        this.areas.delete(key);
        this.outdated.delete(area);
      }
      area.isWanted = false;
    }
  }

  private open(area: Area): void {
    const {watch}: typeof import('chokidar') = require('chokidar');
    const {starts, mayHoldMatch} = area;
    const isOfInterest = (folder: string): boolean =>
      mayHoldMatch(folder) || starts.some((start) => isWithin(start, folder));
    const watcher: FSWatcher = watch([...new Set(starts.map(folderAbove))], {
      ignoreInitial: true,
      ignorePermissionErrors: true,
      // Otherwise watchers share their handles, also of a folder that has been replaced.
      persistent: false,
      // A folder tells of its files, unless it is polled.
      ignored: (path, stats) =>
        stats !== undefined && (stats.isFile() ? !watcher.options.usePolling : !isOfInterest(withSlashes(path))),
    });
    area.watcher = watcher;
    // Its other events drop a change that closely follows another.
    watcher.on('raw', (event, name, details) => {
      const {watchedPath} = details as {watchedPath?: string};
      if (watchedPath === undefined) return;
      const isOfItself = !name || name === basename(watchedPath);
      const path = withSlashes(join(watchedPath, name || ''));
      if (event === 'rename' && (isOfItself || (isOfInterest(path) && isFolder(path)))) this.outdated.add(area);
      this.notice(path);
    });
    watcher.on('all', (_, path) => this.notice(withSlashes(path)));
    // It was deaf until now.
    watcher.on('ready', () => starts.forEach((start) => this.notice(start)));
    watcher.on('error', (error) => warnOnce(`Some changes may go unseen: ${(error as Error).message.split(',')[0]}`));
  }

  private notice(path: string): void {
    this.paths.add(path);
    clearTimeout(this.timers.quiet);
    this.timers.quiet = setTimeout(() => this.flush(), QUIET_MS);
    this.timers.latest ??= setTimeout(() => this.flush(), LONGEST_DELAY_MS);
  }

  private flush(): void {
    clearTimeout(this.timers.quiet);
    clearTimeout(this.timers.latest);
    this.timers.latest = undefined;
    const paths = [...this.paths];
    this.paths.clear();
    for (const area of this.outdated) {
      void area.watcher?.close();
      this.open(area);
    }
    this.outdated.clear();
    this.listener(paths);
  }
}
