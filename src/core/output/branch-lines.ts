// Keeps the lines of concurrent branches apart.
import {NEWLINE, STREAMS, type StreamName} from './console';
import type {Sink} from './outlet';
import {mayRedraw, withLastStates, withoutOldStates} from './redrawn';
import {COMMAND_START, IS_GITHUB} from './workflow-commands';

/** A longer line is passed on in parts, so that memory stays flat. */
const LONGEST_HELD = 4 << 20;
/** Labels are added to text of about this size. Longer strings outlive a collection, and make the heap grow. */
const SLICE = 1 << 13;
const LINE_END = Buffer.from('\n');
const NOTHING = Buffer.alloc(0);
/** GitHub reads a command only at the start of a line. */
const LABELLED = `(?!$${IS_GITHUB ? `|${COMMAND_START.source}` : ''})`;
const [FIRST_LINE, LATER_LINES] = [new RegExp(`^${LABELLED}`), new RegExp(`\n${LABELLED}`, 'g')];

/** The place where sibling branches write. */
export class SharedLines {
  /** Who has left a line unfinished. */
  private readonly midLine: Partial<Record<StreamName, Sink>> = {};

  constructor(readonly parent: Sink) {}

  write(writer: Sink, stream: StreamName, bytes: Buffer, label: string): void {
    const other = this.midLine[stream];
    if (other && other !== writer) this.parent.write(stream, LINE_END);
    this.midLine[stream] = bytes.at(-1) === NEWLINE ? undefined : writer;
    if (label === '') return this.parent.write(stream, bytes);
    for (let start = 0, end; start < bytes.length; start = end) {
      const lineEnd = bytes.indexOf(NEWLINE, start + SLICE) + 1 || bytes.length;
      const slice = bytes.subarray(start, lineEnd);
      // Only the start of a very long line need become text.
      end = slice.length > 2 * SLICE && !mayRedraw(slice) ? start + SLICE : lineEnd;
      this.parent.write(stream, labelled(bytes.subarray(start, end), label, start === 0 && other === writer));
      if (end < lineEnd && bytes[end - 1] !== NEWLINE) this.parent.write(stream, bytes.subarray(end, (end = lineEnd)));
    }
  }

  isMidLine(writer: Sink, stream: StreamName): boolean {
    return this.midLine[stream] === writer;
  }
}

function labelled(bytes: Buffer, label: string, continuesLine: boolean): Buffer {
  const prefix = Buffer.from(label).toString('latin1');
  // A line that is redrawn would lose its label.
  const text = mayRedraw(bytes) ? withLastStates(bytes.toString('latin1')) : bytes.toString('latin1');
  const lines = text.replace(LATER_LINES, `\n${prefix.replaceAll('$', '$$$$')}`);
  return Buffer.from(!continuesLine && FIRST_LINE.test(text) ? prefix + lines : lines, 'latin1');
}

/** The start of a line, in a buffer that is used again for the next. */
class HeldLine {
  size = 0;
  private buffer = NOTHING;

  add(bytes: Buffer): void {
    const needed = this.size + bytes.length;
    if (needed > this.buffer.length) this.buffer = Buffer.concat([this.buffer], Math.ceil(1.5 * needed));
    this.size += bytes.copy(this.buffer, this.size);
  }

  take(): Buffer {
    const bytes = this.buffer.subarray(0, this.size);
    this.size = 0;
    return bytes;
  }
}

/** One branch's output, passed on in whole lines. */
export class BranchLines implements Sink {
  private readonly held = {stdout: new HeldLine(), stderr: new HeldLine()};
  private isClosed = false;

  constructor(
    private readonly shared: SharedLines,
    private readonly labels: Record<StreamName, string>,
  ) {}

  write(stream: StreamName, bytes: Buffer): void {
    const held = this.held[stream];
    const isFull = this.isClosed || held.size + bytes.length > LONGEST_HELD;
    const end = bytes.lastIndexOf(NEWLINE) + 1 || (isFull ? bytes.length : 0);
    if (end > 0) this.release(stream, bytes.subarray(0, end));
    if (end === bytes.length) return;
    held.add(bytes.subarray(end));
    if (this.isClosed) this.release(stream);
    else if (this.labels[stream] !== '' && mayRedraw(bytes.subarray(end)))
      held.add(Buffer.from(withoutOldStates(held.take().toString('latin1')), 'latin1'));
  }

  catchUp(): void {
    for (const stream of STREAMS) if (this.held[stream].size > 0) this.release(stream);
    this.shared.parent.catchUp?.();
  }

  close(): void {
    this.isClosed = true;
    for (const stream of STREAMS) {
      if (this.held[stream].size > 0) this.release(stream);
      if (this.labels[stream] !== '' && this.shared.isMidLine(this, stream)) this.release(stream, LINE_END);
    }
  }

  private release(stream: StreamName, more: Buffer = NOTHING): void {
    const held = this.held[stream];
    const isJoined = held.size > 0;
    if (isJoined) held.add(more);
    this.shared.write(this, stream, isJoined ? held.take() : more, this.labels[stream]);
  }
}
