import {fstatSync, readSync, writeSync, type BigIntStats} from 'node:fs';
import {codeOf} from './errors/types';
import {blockFor} from './clock';

/** After a plain `fstat` of a pipe or a socket, Node's loader stops following links. This kind has a buffer of its own. */
export function statsOf(descriptor: number): BigIntStats {
  return fstatSync(descriptor, {bigint: true});
}

/** Reads to the end, whether the descriptor is a file, a pipe or a terminal. */
export function* readChunksBlocking(descriptor: number, size = 1 << 16): Generator<Buffer, void> {
  for (let chunk = Buffer.allocUnsafe(size); ;) {
    let length: number;
    try {
      length = readSync(descriptor, chunk, 0, size, null);
    } catch (error) {
      if (codeOf(error) === 'EOF') return;
      // Any process that shares the pipe can make it non-blocking.
      if (codeOf(error) !== 'EAGAIN') throw error;
      blockFor(5);
      continue;
    }
    if (length === 0) return;
    yield chunk.subarray(0, length);
    chunk = Buffer.allocUnsafe(size);
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // Any process that shares the pipe can make it non-blocking.
      if (codeOf(error) !== 'EAGAIN') throw error;
      blockFor(1);
    }
  }
}
