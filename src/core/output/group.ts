import {closeSync, readSync} from 'node:fs';
import {openScratchFile} from '../scratch';
import {writeAll} from '../descriptor';
import type {StreamName} from './console';
import type {Sink} from './outlet';

const MOST_IN_MEMORY = 1 << 20;

/** Holds the output of a branch or a command until it ends: the first megabyte in memory, and the rest in a file without a name. */
export class Group implements Sink {
  private pieces: Array<{stream: StreamName; size: number; bytes?: Buffer}> = [];
  private size = 0;
  private file: number | undefined;
  private isClosed = false;

  constructor(private sink: Sink) {}

  write(stream: StreamName, bytes: Buffer): void {
    if (this.isClosed) return this.sink.write(stream, bytes);
    this.size += bytes.length;
    if (this.size <= MOST_IN_MEMORY)
      return void this.pieces.push({stream, size: bytes.length, bytes: Buffer.from(bytes)});
    writeAll((this.file ??= openScratchFile()), bytes);
    const last = this.pieces.at(-1);
    if (last?.stream === stream && !last.bytes && last.size < MOST_IN_MEMORY) last.size += bytes.length;
    else this.pieces.push({stream, size: bytes.length});
  }

  /** What comes later is dropped too. */
  discard(): void {
    this.pieces = [];
    this.sink = {write() {}};
    this.close();
  }

  close(): void {
    this.isClosed = true;
    let position = 0;
    for (const {stream, size, bytes} of this.pieces.splice(0)) {
      const piece = bytes ?? Buffer.allocUnsafe(size);
      if (!bytes) position += readSync(this.file!, piece, 0, size, position);
      this.sink.write(stream, piece);
    }
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
    this.sink.close?.();
  }
}
