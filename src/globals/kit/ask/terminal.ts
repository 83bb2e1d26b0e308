// Where a question is put: on stdin and stderr, or on the user's terminal when those lead elsewhere.
import {closeSync, openSync} from 'node:fs';
import type {ReadStream, WriteStream} from 'node:tty';
import {writeControls} from '../../../core/output/console';
import {isInForeground} from '../../../core/processes/table';
import {IS_WINDOWS} from '../../../platform';

export const OWN_TERMINAL = '/dev/tty';

export interface Terminal {
  input: ReadStream;
  size: Pick<WriteStream, 'columns' | 'rows'>;
  write(text: string): void;
  close(): void;
}

/** A process in the background would be stopped if it read from it. */
export function hasOwnTerminal(): boolean {
  if (IS_WINDOWS || !isInForeground()) return false;
  try {
    closeSync(openSync(OWN_TERMINAL, 'r+'));
    return true;
  } catch {
    return false;
  }
}

export function standardTerminal(): Terminal {
  return {input: process.stdin, size: process.stderr, write: writeControls, close() {}};
}

export function openOwnTerminal(): Terminal {
  const tty = process.getBuiltinModule('node:tty');
  const input = new tty.ReadStream(openSync(OWN_TERMINAL, 'r'));
  const output = new tty.WriteStream(openSync(OWN_TERMINAL, 'r+'));
  const streams = [input.on('error', () => {}), output.on('error', () => {})];
  return {
    input,
    size: output,
    write: (text) => output.write(text),
    close: () => streams.forEach((each) => each.destroy()),
  };
}
