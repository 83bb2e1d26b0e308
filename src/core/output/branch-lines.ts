// Keeps the lines of concurrent branches apart.
import {NEWLINE, STREAMS, type StreamName} from './console';
import type {Sink} from './outlet';
import {mayRedraw, withLastStates, withoutOldStates} from './redrawn';
import {COMMAND_START, IS_GITHUB} from './workflow-commands';

/** A longer line is passed on in parts, so that memory stays flat. */
const LONGEST_HELD = 4 << 20;
const LINE_END = Buffer.from('\n');
/** GitHub reads a command only at the start of a line. */
const LABELLED = `(?!$${IS_GITHUB ? `|${COMMAND_START.source}` : ''})`;
const [FIRST_LINE, LATER_LINES] = [new RegExp(`^${LABELLED}`), new RegExp(`\n${LABELLED}`, 'g')];

/** The place where sibling branches write. */
export class SharedLines {
  /** Who has left a line unfinished. */
  private readonly midLine: Partial<Record<StreamName, Sink>> = {};

  constructor(private readonly parent: Sink) {}

  write(writer: Sink, stream: StreamName, bytes: Buffer, label: string): void {
    const other = this.midLine[stream];
    if (other && other !== writer) this.parent.write(stream, LINE_END);
    this.midLine[stream] = bytes.at(-1) === NEWLINE ? undefined : writer;
    this.parent.write(stream, label === '' ? bytes : labelled(bytes, label, other === writer));
  }

  isMidLine(writer: Sink, stream: StreamName): boolean {
    return this.midLine[stream] === writer;
  }
}

function labelled(bytes: Buffer, label: string, continuesLine: boolean): Buffer {
  const prefix = Buffer.from(label).toString('latin1');
  // A line that is redrawn would lose its label.
  const text = withLastStates(bytes.toString('latin1'));
  const lines = text.replace(LATER_LINES, `\n${prefix.replaceAll('$', '$$$$')}`);
  return Buffer.from(!continuesLine && FIRST_LINE.test(text) ? prefix + lines : lines, 'latin1');
}

/** One branch's output, passed on in whole lines. */
export class BranchLines implements Sink {
  private readonly held = {stdout: {parts: [] as Buffer[], size: 0}, stderr: {parts: [] as Buffer[], size: 0}};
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
    // The writer may use its buffer again.
    held.parts.push(Buffer.from(bytes.subarray(end)));
    held.size += bytes.length - end;
    if (this.isClosed) this.release(stream);
    else if (this.labels[stream] !== '' && mayRedraw(bytes.toString('latin1', end))) this.dropOldStates(stream);
  }

  private dropOldStates(stream: StreamName): void {
    const line = Buffer.from(withoutOldStates(Buffer.concat(this.held[stream].parts).toString('latin1')), 'latin1');
    this.held[stream] = {parts: [line], size: line.length};
  }

  close(): void {
    this.isClosed = true;
    for (const stream of STREAMS) {
      if (this.held[stream].size > 0) this.release(stream);
      if (this.labels[stream] !== '' && this.shared.isMidLine(this, stream)) this.release(stream, LINE_END);
    }
  }

  private release(stream: StreamName, ...more: Buffer[]): void {
    const held = this.held[stream];
    const parts = [...held.parts.splice(0), ...more];
    held.size = 0;
    this.shared.write(this, stream, parts.length === 1 ? parts[0]! : Buffer.concat(parts), this.labels[stream]);
  }
}
