// One file for each thing that is kept. Any trouble is a miss.
import {readdirSync, readFileSync, renameSync, statSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder, hasCacheFolder} from '../src/core/cache-folder';
import {uniqueName} from '../src/core/scratch';
import {settings} from '../src/core/run';
import {prune} from '../src/core/prune';
import {BUILD_ID} from '../src/platform';

const MOST_FILES = 500;
const MOST_BYTES = 100 << 20;

/** Looking at every file takes time, so pruning leaves room for many small ones. */
const SMALL_BYTES = 50 << 10;
const BOUNDS = {entries: MOST_FILES, bytes: MOST_BYTES - MOST_FILES * SMALL_BYTES};

/** Whether an earlier run has left something. On a CI machine the first run is often the last. */
export const IS_CACHE_LASTING = hasCacheFolder('scripts-1');

export function disableCache(): void {
  settings.usesCache = false;
}

/** It only spreads keys over names: two that collide just replace each other. */
function nameFor(key: Buffer): string {
  let hash = 0;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key[index]!, 0x01000193);
  return `${(hash >>> 0).toString(36)}-${key.length.toString(36)}`;
}

/**
 * A file holds the whole key, and then the value twice. Comparing the two finds damage, and takes far less time than
 * loading node:crypto or summing bytes in code that is not optimised yet.
 */
export class CacheEntry {
  private readonly key: Buffer;
  private readonly folder: string | undefined;
  private readonly name: string;

  constructor(kind: 'scripts-1' | 'bytecode-1', key: string) {
    this.key = Buffer.from(`${key.length} ${key}`);
    this.folder = settings.usesCache ? cacheFolder(kind) : undefined;
    this.name = nameFor(this.key);
  }

  read(): Buffer | undefined {
    if (!this.folder) return undefined;
    try {
      const bytes = readFileSync(join(this.folder, this.name));
      const middle = (this.key.length + bytes.length) / 2;
      const value = bytes.subarray(middle);
      const isWhole =
        this.key.equals(bytes.subarray(0, this.key.length)) && value.equals(bytes.subarray(this.key.length, middle));
      return isWhole && value.length > 0 ? value : undefined;
    } catch {
      return undefined;
    }
  }

  write(make: () => Buffer): void {
    const {folder} = this;
    if (!folder) return;
    const value = make();
    const staged = join(folder, uniqueName());
    try {
      const bytes = Buffer.concat([this.key, value, value]);
      writeFileSync(staged, bytes, {mode: 0o600, flag: 'wx'});
      renameSync(staged, join(folder, this.name));
      if (bytes.length > SMALL_BYTES || readdirSync(folder).length > MOST_FILES)
        prune(folder, BOUNDS, (name) => statSync(join(folder, name), {throwIfNoEntry: false})?.size ?? 0);
    } catch {
      // The next run compiles again. What is left here is pruned like any other file.
    }
  }
}

/** What the compiler makes of a source, as JSON. `purpose` is all else that the result depends on. */
export function cached<Result>(purpose: unknown[], source: string, make: () => Result): Result {
  const entry = new CacheEntry('scripts-1', JSON.stringify([BUILD_ID, ...purpose]) + source);
  const kept = entry.read();
  if (kept) return JSON.parse(kept.toString()) as Result;
  const made = make();
  entry.write(() => Buffer.from(JSON.stringify(made)));
  return made;
}
