import {stripVTControlCharacters} from 'node:util';
import {lastState} from '../core/output/redrawn';
import {Masker} from '../core/output/secrets';

const KEPT_BYTES = 1 << 13;

/** The end of what something has written. */
export class Tail {
  private kept = Buffer.alloc(0);
  private size = 0;
  private isCut = false;

  add(bytes: Buffer): void {
    const added = bytes.subarray(-KEPT_BYTES);
    if (added.length < bytes.length || this.size + added.length > 2 * KEPT_BYTES) {
      const stays = KEPT_BYTES - added.length;
      this.kept.copyWithin(0, this.size - stays, this.size);
      [this.size, this.isCut] = [stays, true];
    }
    const needed = this.size + added.length;
    if (needed > this.kept.length) this.kept = Buffer.concat([this.kept], 2 * needed);
    this.size += added.copy(this.kept, this.size);
  }

  /** A part of a secret can be at either end, and would not be masked. So the ends are left off where in doubt. */
  read(): string {
    const text = new Masker().pass(this.kept.subarray(0, this.size)).toString();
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
