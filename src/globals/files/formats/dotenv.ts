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
    return quote === '"' ? value.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : value;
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

export interface Expanding {
  lookUp(name: string): string | undefined;
  /** `name` is left out where it may be the rest of a password, as in `pa$word`. */
  isUnset(name: string | undefined): void;
  fault(reason: string): Error;
}

const REFERENCE = /\\\$|\$([a-z_]\w*)|\$\{(?:([a-z_]\w*)(\}|:?[-+?]))?|\}|$/gi;
const DEEPEST = 100;

/** Fills in `$NAME`, `${NAME}` and `${NAME:-default}` with its relatives, as a shell does. */
export function expand(text: string, {lookUp, isUnset, fault}: Expanding): string {
  let at = 0;
  const malformed = (): Error => fault('expected ${NAME} or ${NAME:-default}. For a plain dollar sign, write \\$.');

  /** Up to the end, or to the brace that closes this depth. A part that is not used may name anything. */
  function part(depth: number, isUsed: boolean): string {
    for (let result = ''; ;) {
      REFERENCE.lastIndex = at;
      const {0: token, 1: bare, 2: braced, 3: operator = '}', index} = REFERENCE.exec(text)!;
      result += text.slice(at, index);
      at = index + token.length;
      if (token === (depth === 0 ? '' : '}')) return result;
      if (token === '' || token === '${' || depth > DEEPEST) throw malformed();
      const name = bare ?? braced;
      const value = name && lookUp(name);
      if (name === undefined) result += token.at(-1);
      else if (operator === '}') {
        if (value === undefined && isUsed) isUnset(braced);
        result += value ?? '';
      } else {
        const isSet = operator.startsWith(':') ? Boolean(value) : value !== undefined;
        const takesWord = isSet === operator.endsWith('+');
        const word = part(depth + 1, isUsed && takesWord);
        if (operator.endsWith('?') && takesWord && isUsed) throw fault(`${name} is not set. ${word}`.trim());
        result += takesWord ? word : isSet ? value : '';
      }
    }
  }

  return part(0, true);
}
