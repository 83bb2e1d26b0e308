import {createHash} from 'node:crypto';
import {closeSync, openSync, statSync} from 'node:fs';
import {readChunksBlocking} from '../../src/core/descriptor';
import {ifReachable} from '../../src/globals/files/patterns/parse';

/** A file system's clock may tick this slowly, so a file that is younger can change again unseen. */
const TICK_MS = 2000;

/** Tells what is at a path, and reads a file again only if it may have changed. */
export class Contents {
  private readonly known = new Map<string, {stamp: string; hash: string}>();

  stateOf(path: string, readsContent: boolean): string {
    const stats = ifReachable(() => statSync(path));
    // Reading a pipe would take its content from the run.
    if (!stats?.isFile() || !readsContent) return stats ? 'there' : 'absent';
    const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    const known = this.known.get(path);
    if (known?.stamp === stamp) return known.hash;
    const isOld = Date.now() - stats.ctimeMs > TICK_MS;
    const hash = ifReachable(() => hashOf(path)) ?? 'unreadable';
    if (isOld) this.known.set(path, {stamp, hash});
    return hash;
  }
}

function hashOf(path: string): string {
  const hash = createHash('sha1');
  const descriptor = openSync(path, 'r');
  try {
    for (const chunk of readChunksBlocking(descriptor)) hash.update(chunk);
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('base64');
}
