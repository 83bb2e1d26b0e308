import type {Place} from '../../../core/errors/types';

/** What a parser gives. A script knows the shape of its own data, as with `JSON.parse`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Data = any;

export type Parser = (text: string, file: string) => Data;

export function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  return {file, line: lines.length, column: lines.at(-1)!.length + 1};
}

/** An integer is a `bigint` only where a number cannot be trusted to hold it. */
export function narrowed(integer: bigint): number | bigint {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

export function isOneLine(text: string): boolean {
  return !/[\r\n]/.test(text.trim());
}

export function startOfLine(text: string, offset: number): number {
  let at = offset;
  while (at > 0 && text[at - 1] !== '\n' && text[at - 1] !== '\r') at--;
  return at;
}

export function endOfLine(text: string, offset: number): number {
  let at = offset;
  while (at < text.length && text[at] !== '\n' && text[at] !== '\r') at++;
  return at;
}
