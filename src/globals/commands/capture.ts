import {StringDecoder} from 'node:string_decoder';
import {STREAMS, type StreamName} from '../../core/output/console';
import type {AnyResult, CommandOptions} from './options';

export const TAIL_BYTES = 1 << 20;
export const DEFAULT_MAX_BUFFER = 256 << 20;
/** Smaller pieces are joined, or each short line would cost many times its size. */
const SMALL_PIECE = 1 << 13;

interface Piece {
  stream: StreamName;
  bytes: Buffer;
  order: number;
}

/** Keeps the end of each stream, up to a limit. */
export class Capture {
  /** How much has come, kept or not. */
  readonly sizes = {stdout: 0, stderr: 0};
  private readonly kept = {stdout: 0, stderr: 0};
  private readonly pieces: Record<StreamName, Piece[]> = {stdout: [], stderr: []};
  private count = 0;

  constructor(readonly limits: Record<StreamName, number>) {}

  add(stream: StreamName, bytes: Buffer): void {
    const pieces = this.pieces[stream];
    const last = pieces.at(-1);
    if (last?.order === this.count && last.bytes.length + bytes.length < SMALL_PIECE)
      last.bytes = Buffer.concat([last.bytes, bytes]);
    else pieces.push({stream, bytes, order: ++this.count});
    this.sizes[stream] += bytes.length;
    this.kept[stream] += bytes.length;
    for (let excess; (excess = this.kept[stream] - this.limits[stream]) > 0;) {
      const first = pieces[0]!;
      // A cut must not fall inside a character.
      while ((first.bytes[excess] ?? 0) >> 6 === 0b10) excess++;
      this.kept[stream] -= Math.min(excess, first.bytes.length);
      if (excess < first.bytes.length) first.bytes = first.bytes.subarray(excess);
      else pieces.shift();
    }
  }

  isCut(stream: StreamName): boolean {
    return this.kept[stream] < this.sizes[stream];
  }

  bytesOf(stream: StreamName): Buffer[] {
    return this.pieces[stream].map(({bytes}) => bytes);
  }

  read(encoding: CommandOptions['encoding'] = 'utf8'): Pick<AnyResult, 'stdout' | 'stderr' | 'all'> {
    const [stdout, stderr] = STREAMS.map((stream) => Buffer.concat(this.bytesOf(stream))) as [Buffer, Buffer];
    const decode = (bytes: Buffer): string | Buffer => (encoding === 'buffer' ? bytes : bytes.toString(encoding));
    const output = {stdout: decode(stdout), stderr: decode(stderr)};
    if (stdout.length === 0 || stderr.length === 0)
      return {...output, all: stdout.length > 0 ? output.stdout : output.stderr};
    const merged = [...this.pieces.stdout, ...this.pieces.stderr].sort((a, b) => a.order - b.order);
    if (encoding === 'buffer') return {...output, all: Buffer.concat(merged.map(({bytes}) => bytes))};
    const decoders = {stdout: new StringDecoder(encoding), stderr: new StringDecoder(encoding)};
    const texts = merged.map(({stream, bytes}) => decoders[stream].write(bytes));
    return {...output, all: texts.join('') + decoders.stdout.end() + decoders.stderr.end()};
  }
}
