// One file for each thing that is kept. Any trouble is a miss.
import {readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../src/cache-folder';
import {uniqueName} from '../src/scratch';

const MOST_FILES = 500;
const MOST_BYTES = 100 << 20;
const HEADER_BYTES = 8;

let isEnabled = true;

export function disableCache(): void {
  isEnabled = false;
}

/** Not a cryptographic hash: loading node:crypto would take longer than all else that a hit does. */
function checksum(bytes: Buffer): number {
  const words = new Int32Array(bytes.length >> 2);
  Buffer.from(words.buffer).set(bytes.subarray(0, words.byteLength));
  let sum = bytes.length;
  for (let index = 0; index < words.length; index++)
    sum = Math.imul(((sum << 5) | (sum >>> 27)) ^ words[index]!, 0x01000193);
  for (let index = words.byteLength; index < bytes.length; index++) sum = Math.imul(sum ^ bytes[index]!, 0x01000193);
  return sum >>> 0;
}

/** A file holds the length of its key, the checksum of its value, the whole key, and the value. */
export class CacheEntry {
  private readonly key: Buffer;
  private readonly folder: string | undefined;
  private readonly name: string;

  constructor(kind: 'scripts-1' | 'bytecode-1', key: string) {
    this.key = Buffer.from(key);
    this.folder = isEnabled ? cacheFolder(kind) : undefined;
    this.name = `${checksum(this.key).toString(36)}-${this.key.length.toString(36)}`;
  }

  get isUsable(): boolean {
    return this.folder !== undefined;
  }

  read(): Buffer | undefined {
    if (!this.folder) return undefined;
    try {
      const bytes = readFileSync(join(this.folder, this.name));
      const end = HEADER_BYTES + bytes.readUInt32LE(0);
      const value = bytes.subarray(end);
      return this.key.equals(bytes.subarray(HEADER_BYTES, end)) && checksum(value) === bytes.readUInt32LE(4)
        ? value
        : undefined;
    } catch {
      return undefined;
    }
  }

  write(value: Buffer): void {
    if (!this.folder) return;
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(this.key.length, 0);
    header.writeUInt32LE(checksum(value), 4);
    const staged = join(this.folder, uniqueName());
    try {
      writeFileSync(staged, Buffer.concat([header, this.key, value]), {mode: 0o600, flag: 'wx'});
      renameSync(staged, join(this.folder, this.name));
      prune(this.folder);
    } catch {
      // The next run compiles again. What is left here is pruned like any other file.
    }
  }
}

/** Removes the files that were written longest ago. */
function prune(folder: string): void {
  const files = readdirSync(folder).map((name) => {
    const {size = 0, mtimeMs = 0} = statSync(join(folder, name), {throwIfNoEntry: false}) ?? {};
    return {name, size, mtimeMs};
  });
  let total = 0;
  files
    .sort((a, b) => b.mtimeMs - a.mtimeMs)
    .forEach(({name, size}, index) => {
      total += size;
      if (index >= MOST_FILES || total > MOST_BYTES) rmSync(join(folder, name), {force: true});
    });
}
