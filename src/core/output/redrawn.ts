// Progress bars go back to the start of their line, and write over it.
/* eslint-disable no-control-regex */

const TO_LINE_START = /\r|\x1b\[[01]?G/;
const ERASURE = /\x1b\[[012]?K/g;
/** It changes colours, or shows or hides the cursor. */
const WRITES_NOTHING = /^(\x1b\[(?:[\d;:]*m|\?25[hl]))*$/;

export function mayRedraw(text: string | Buffer): boolean {
  const has = (part: string): boolean => text.includes(part);
  return has('\r') || (has('\x1b') && ['\x1b[G', '\x1b[0G', '\x1b[1G'].some(has));
}

/** The last that was written on a line. One that was erased at the end gives nothing. */
export function lastState(line: string): string {
  if (!mayRedraw(line)) return line;
  const states = line.split(TO_LINE_START);
  const last = states.findLastIndex((state) => !WRITES_NOTHING.test(state));
  return states.slice(Math.max(0, last)).join('').replace(ERASURE, '');
}

/** Line ends stay as they are, CRLF too. */
export function withLastStates(text: string): string {
  return text
    .split(/(\r?\n)/)
    .map((part, index) => (index % 2 === 0 ? lastState(part) : part))
    .join('');
}

/** Shortens an unfinished line to what can still matter. */
export function withoutOldStates(line: string): string {
  const end = /(?:\r|\x1b\[[01]?G)$/.test(line) ? '\r' : '';
  return lastState(line) + end;
}
