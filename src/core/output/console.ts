// The real stdout and stderr. Writes are synchronous, so nothing is pending at any exit, and a slow reader slows the
// writer instead of filling memory.
import {codeOf, withDetails} from '../errors/types';
import {statsOf, writeAll} from '../descriptor';
import {IS_WINDOWS} from '../../platform';
import {runState} from '../run';

export type StreamName = 'stdout' | 'stderr';

export const STREAMS: readonly StreamName[] = ['stdout', 'stderr'];
export const DESCRIPTORS = {stdin: 0, stdout: 1, stderr: 2} as const;
export const NEWLINE = 10;

export const screen = {
  isMidLine: false,
  isStdoutBroken: false,
  /** Set by whoever has drawn something where output is about to go. */
  makeWay: undefined as ((stream: StreamName) => void) | undefined,
};

/** Throwing would not do: `console` swallows errors, and the run would pass with its output lost. */
export function noteWriteFailure(destination: string, error: unknown): void {
  const message = `Cannot write to ${destination}: ${(error as Error).message}`;
  runState.host.writeFailed(withDetails(new Error(message), {isBrief: true}));
}

export function isTerminal(stream: keyof typeof DESCRIPTORS): boolean {
  const descriptor = DESCRIPTORS[stream];
  // The first test spares most runs the loading of node:tty.
  if (!IS_WINDOWS && !statsOf(descriptor).isCharacterDevice()) return false;
  return process.getBuiltinModule('node:tty').isatty(descriptor);
}

function writeNow(stream: StreamName, bytes: Buffer): void {
  try {
    // Only Node's own stream turns UTF-8 into what a Windows console takes.
    if (IS_WINDOWS && isTerminal(stream))
      Object.getPrototypeOf(process[stream])._write.call(process[stream], bytes, 'buffer', () => {});
    else writeAll(DESCRIPTORS[stream], bytes);
  } catch (error) {
    if (stream === 'stderr' || screen.isStdoutBroken) return;
    if (['EPIPE', 'ECONNRESET', 'EIO', 'EOF'].includes(codeOf(error) ?? '')) return runState.host.readerGone();
    screen.isStdoutBroken = true;
    noteWriteFailure('stdout', error);
  }
}

export function writeToConsole(stream: StreamName, bytes: Buffer): void {
  screen.makeWay?.(stream);
  writeNow(stream, bytes);
  screen.isMidLine = bytes.at(-1) !== NEWLINE;
}

/** Draws on the terminal. It is no output, and no log gets it. */
export function writeControls(controls: string): void {
  writeNow('stderr', Buffer.from(controls));
}

/** Another program, or the echo of Ctrl-C, may have left a line unfinished. Only then do this many spaces wrap. */
export function toFreshLine(columns: number): string {
  const controls = columns > 0 ? `${' '.repeat(columns)}\r\x1b[K` : screen.isMidLine ? '\n' : '';
  screen.isMidLine = false;
  return controls;
}

export function isAtLineStart(): boolean {
  return !screen.isMidLine;
}
