// A secret that is given as a regular expression. It is matched within each line.
import {isUtf8} from 'node:buffer';
import {bytesOf, type Findings, type Stretch} from './views';

/** Has nothing in it that could match a space, or look past its match. */
const STAYS_IN_WORD = /^(?:[\w\-:=/@+*?|,{}$)\]]|\\[wdbS.\-/+]|\((?:\?:|(?!\?))|\[(?!\^))*$/;
/** The plain text that every match starts with. */
const OPENING = /^(?:\\b)?((?:[\w\-:= ](?![?*{]))*)(?!.*\|)/;

export class Expression {
  readonly #pattern: RegExp;
  readonly #staysInWord: boolean;
  readonly #opening: string;

  constructor({source, flags}: RegExp) {
    this.#pattern = new RegExp(source, `${flags.replace(/[gy]/g, '')}g`);
    this.#staysInWord = STAYS_IN_WORD.test(source);
    this.#opening = flags.includes('i') ? '' : (OPENING.exec(source)?.[1] ?? '');
  }

  search(text: string): Findings {
    const stretches: Stretch[] = [];
    const isAscii = !/[\x80-\xff]/.test(text);
    let start = 0;
    for (const line of text.split(text.includes('\r') ? /[\r\n]/ : '\n')) {
      this.#searchLine(line, start, isAscii, stretches);
      start += line.length + 1;
    }
    return {stretches, undecided: this.#undecidedIn(text)};
  }

  #searchLine(bytes: string, start: number, isAscii: boolean, stretches: Stretch[]): void {
    const buffer = isAscii ? undefined : Buffer.from(bytes, 'latin1');
    const line = buffer && isUtf8(buffer) ? buffer.toString() : bytes;
    if (line.search(this.#pattern) < 0) return;
    const sizeOf = (part: string): number => (line === bytes ? part : bytesOf(part)).length;
    let [read, at] = [0, start];
    for (const {0: found, index} of line.matchAll(this.#pattern)) {
      at += sizeOf(line.slice(read, index));
      read = index;
      if (found !== '') stretches.push([at, at + sizeOf(found)]);
    }
  }

  /** An unfinished line is held back, but no more of it than must be: it may be a prompt. */
  #undecidedIn(text: string): number {
    const lineStart = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
    const start = Math.max(lineStart, this.#staysInWord ? text.lastIndexOf(' ') + 1 : 0);
    const whole = text.indexOf(this.#opening, start);
    if (whole >= 0) return whole;
    let at = Math.max(start, text.length - this.#opening.length);
    while (!this.#opening.startsWith(text.slice(at))) at++;
    return at;
  }
}
