import {stripVTControlCharacters} from 'node:util';
import {lastState} from '../core/output/redrawn';
import {Masker} from '../core/output/secrets';

const KEPT_BYTES = 1 << 13;

/** The end of what something has written. */
export class Tail {
  /** Bytes, held as latin1. */
  private text = '';
  private isCut = false;

  add(bytes: Buffer): void {
    if (bytes.length + this.text.length <= 2 * KEPT_BYTES) return void (this.text += bytes.toString('latin1'));
    this.text = (this.text + bytes.toString('latin1', Math.max(0, bytes.length - KEPT_BYTES))).slice(-KEPT_BYTES);
    this.isCut = true;
  }

  /** A part of a secret can be at either end, and would not be masked. So the ends are left off where in doubt. */
  read(): string {
    const text = new Masker().pass(Buffer.from(this.text, 'latin1')).toString();
    return this.isCut ? text.replace(/^[^\r\n]*(?:\r?\n|\r|$)/, '') : text;
  }
}

/** Output as lines that cannot steer a terminal. The values of GitHub's `::add-mask::` are secrets. */
export function plainLines(output: string, most: number): string[] {
  const lines = output.split('\n').filter((line) => !/^\s*::add-mask::/.test(line));
  const plain = (line: string): string => stripVTControlCharacters(lastState(line));
  const end = lines.findLastIndex((line) => plain(line).trim() !== '') + 1;
  return lines.slice(Math.max(0, end - most), end).map(plain);
}
