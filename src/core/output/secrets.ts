// Works on bytes, held as latin1 strings, so that output which is not UTF-8 passes unharmed.
import {inspect} from 'node:util';

const MASK = '***';
/** A shorter line of a longer secret, such as `}`, would mask unrelated text. It is still masked within the whole. */
const SHORTEST_LINE = 4;
const MOST_HELD = 1 << 20;

const patterns = new Set<string>();

export function hasSecrets(): boolean {
  return patterns.size > 0;
}

export function addSecret(secret: string): void {
  const lines = secret.split(/\r?\n/).map((line) => line.trim());
  const parts = [secret.trim(), ...lines.filter((line) => line.length >= SHORTEST_LINE)];
  for (const spelling of parts.flatMap(spellingsOf)) {
    if (spelling !== '') patterns.add(Buffer.from(spelling).toString('latin1'));
  }
}

/** As shells, JSON, `console.log` and URLs quote it. */
function spellingsOf(text: string): string[] {
  const inShell = [text, text.replaceAll("'", "'\\''"), text.replace(/["$`\\]/g, '\\$&')];
  const inspected = (value: string): string =>
    inspect(value, {breakLength: Infinity, maxStringLength: null}).slice(1, -1);
  return [
    ...inShell.flatMap((quoted) => [quoted, JSON.stringify(quoted).slice(1, -1), inspected(quoted)]),
    // Beside every kind of quote, `inspect` escapes the single ones.
    inspected(`'"\`${text}`).slice(4),
    text.replace(/[^\w%+=:@./\-\n\u0080-\uffff]/g, '\\$&'),
    encodeURIComponent(text.toWellFormed()),
    new URLSearchParams({'': text}).toString().slice(1),
  ];
}

/** The stretches that hold secrets, in order. Those that overlap are one. */
function stretchesIn(text: string): Array<[number, number]> {
  const found: Array<[number, number]> = [];
  for (const pattern of patterns) {
    for (let at = text.indexOf(pattern); at >= 0; at = text.indexOf(pattern, at + 1))
      found.push([at, at + pattern.length]);
  }
  const merged: Array<[number, number]> = [];
  for (const [from, to] of found.sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from < last[1]) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}

/** Where the longest ending starts that more text could turn into a secret. */
function undecidedFrom(text: string): number {
  let earliest = text.length;
  for (const pattern of patterns) {
    let at = text.indexOf(pattern[0]!, text.length - pattern.length + 1);
    while (at >= 0 && at < earliest && !pattern.startsWith(text.slice(at))) at = text.indexOf(pattern[0]!, at + 1);
    if (at >= 0) earliest = Math.min(earliest, at);
  }
  return earliest;
}

/** Masks one stream, whose writes may split a secret. */
export class Masker {
  private held = '';

  pass(bytes: Buffer, isLast = false): Buffer {
    if (patterns.size === 0) return bytes;
    const text = this.held + bytes.toString('latin1');
    const stretches = stretchesIn(text);
    let end = isLast || this.held.length > MOST_HELD ? text.length : undecidedFrom(text);
    let shown = '';
    let next = 0;
    for (const [from, to] of stretches) {
      if (to > end) end = Math.min(end, from);
      else [shown, next] = [shown + text.slice(next, from) + MASK, to];
    }
    this.held = text.slice(end);
    return Buffer.from(shown + text.slice(next, end), 'latin1');
  }

  flush(): Buffer {
    return this.pass(Buffer.alloc(0), true);
  }
}

/** Mask text before cutting, wrapping or escaping it: a part of a secret can no longer be recognised. */
export function mask(text: string): string {
  return hasSecrets() ? new Masker().pass(Buffer.from(text), true).toString() : text;
}
