// Node quotes a failed `assert(…)` by reading the file at a position of the compiled code, where something else stands.
import {sourceOf} from './sources';
import type {Place} from './types';

const HEADING = 'The expression evaluated to a falsy value';
const MOST_LINES = 20;

/** Whether Node wrote this message from what it found in the file. With nothing found, it only compares with `true`. */
export function mayQuoteCall(error: Error): boolean {
  const {code, operator, expected, message} = error as Error & Record<string, unknown>;
  if (code !== 'ERR_ASSERTION' || operator !== '==' || expected !== true) return false;
  return message.startsWith(`${HEADING}:`) || /^(false|-?0n?|''|null|undefined|NaN) == true$/.test(message);
}

export function quoteCall(error: Error, {file, line, column = 1}: Place): void {
  const lines = (sourceOf(file) ?? '').split('\n').slice(line - 1, line - 1 + MOST_LINES);
  // The position of a method's call is that of its name.
  const start = lines[0]?.slice(0, column - 1).replace(/[\w$.]+$/, '').length;
  const call = firstCall(lines.join('\n').slice(start)) ?? lines[0]?.trim();
  if (/^[\w$.]*equal\(/.test(call ?? '')) return;
  error.message = call ? `${HEADING}:\n\n  ${call}\n` : `${HEADING}.`;
}

/** The shortest text that ends in a parenthesis and can be parsed. */
function firstCall(text: string): string | undefined {
  const {Script} = process.getBuiltinModule('node:vm');
  for (const {index} of text.matchAll(/\)/g)) {
    try {
      new Script(`async () => ${text.slice(0, index + 1)}`);
      return text.slice(0, index + 1);
    } catch {
      // The call goes on.
    }
  }
  return undefined;
}
