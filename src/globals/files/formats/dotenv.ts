// Node's own `parseEnv` skips a line that it cannot read, and differs between versions.
import {faultAt} from '../../../core/errors/types';
import {placeAt} from './text';

export interface Assignment {
  name: string;
  value: string;
  /** Where its value starts. */
  offset: number;
  quote: string | undefined;
}

const BLANK = /\s+|#[^\r\n]*/y;
const NAME = /(?:export[ \t]+)?([\w.-]+)[ \t]*=/y;
const OPENING = /[ \t]*(["'`])/y;
const LINE = /[^\r\n]*/y;
const END_OF_VALUE = /[ \t]*(?:[#\r\n]|$)/y;

export function parseEnv(text: string, file: string): Assignment[] {
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  }

  /** A quote after a backslash closes the value only if no later one can, as in "C:\tools\". */
  function quoted(quote: string): string | undefined {
    const start = at;
    let closing: number | undefined;
    for (let found = text.indexOf(quote, start); found >= 0; found = text.indexOf(quote, found + 1)) {
      END_OF_VALUE.lastIndex = found + 1;
      if (END_OF_VALUE.test(text)) closing = found;
      if (text[found - 1] !== '\\') break;
    }
    if (closing === undefined) return undefined;
    at = closing + 1;
    const value = text.slice(start, closing);
    return quote === '"' ? value.replace(/\\[nr"]/g, (escape) => JSON.parse(`"${escape}"`)) : value;
  }

  const assignments: Assignment[] = [];
  for (;;) {
    while (take(BLANK));
    if (at === text.length) return assignments;
    const name = take(NAME)?.[1];
    const offset = at;
    const fault = (reason: string): Error => faultAt(placeAt(file, text, offset), reason);
    if (!name) throw fault('Expected NAME=value, or a comment that starts with #.');
    const quote = take(OPENING)?.[1];
    const value = quote
      ? quoted(quote)
      : take(LINE)![0]
          .split(/[ \t]#/, 1)[0]!
          .trim();
    if (value === undefined) throw fault(`The value of ${name} does not end with its closing quote.`);
    if (value.includes('\0')) throw fault(`The value of ${name} has a NUL character, which no variable can hold.`);
    assignments.push({name, value, offset, quote});
  }
}
