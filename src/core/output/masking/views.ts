// Ways to read output that undo what programs do to a secret. All text here is bytes, held as latin1.

export type Stretch = [from: number, to: number];

export interface Findings {
  stretches: Stretch[];
  /** Where the ending starts that more text could turn into a secret. */
  undecided: number;
}

export interface View {
  escapes: RegExp;
  /** An ending that more text could turn into an escape. */
  unfinished: RegExp;
  decode(text: string): string;
}

/* eslint-disable no-control-regex */
export const COLOUR_CODES = /\x1b(?:\[[\d;:]*[mK]|\(B)/g;

export const WITHOUT_COLOURS: View = {
  escapes: COLOUR_CODES,
  unfinished: /\x1b(?:\[[\d;:]*|\()?$/,
  decode: (text) => (text.includes('\x1b') ? text.replace(COLOUR_CODES, '') : text),
};
/* eslint-enable no-control-regex */

/** A line end that `base64` or `openssl` has put in. A checksum is as long, and is left alone. */
const WRAP = /\n(?<=(?<![\w+/])(?![\da-f]{64})[\w+/]{64}(?:[\w+/]{12})?\n)/y;
const ESCAPES = new RegExp(
  String.raw`%(?:25)*[\da-f]{2}|\\(?:ud[89ab][\da-f]{2}\\+)?u[\da-f]{4}|\\x[\da-f]{2}|\\|${WRAP.source}`,
  'gi',
);

/** Many times quicker than the expression, on the plain text that most output is. */
function mayHaveEscapes(text: string): boolean {
  if (text.includes('%') || text.includes('\\')) return true;
  for (let start = 0, end; (end = text.indexOf('\n', start)) >= 0; start = end + 1) {
    WRAP.lastIndex = end;
    if (end - start >= 64 && !text.slice(end - 64, end).includes(' ') && WRAP.test(text)) return true;
  }
  return false;
}

function unescape(escape: string): string {
  if (escape.length === 1) return '';
  const codes = escape.match(escape[1]!.toLowerCase() === 'u' ? /[\da-f]{4}/gi : /..$/g)!;
  const text = String.fromCharCode(...codes.map((code) => parseInt(code, 16)));
  return text === '\\' ? '' : codes[0]!.length === 4 ? bytesOf(text) : text;
}

/** Backslashes are left out altogether, so it does not matter which characters were quoted, or how often. */
export const UNESCAPED: View = {
  escapes: ESCAPES,
  unfinished: /(?:%(?:25)*[\da-f]?|\\(?:ud[89ab][\da-f]{2}\\*)?(?:u[\da-f]{0,3}|x[\da-f]?)?)$/i,
  decode: (text) => (mayHaveEscapes(text) ? text.replace(ESCAPES, unescape) : text),
};

export function bytesOf(text: string): string {
  return Buffer.from(text).toString('latin1');
}

const LONGEST_ESCAPE = 64;

/** For each character of the decoded text, where it starts and ends in `text`. */
function originsIn(text: string, view: View): {starts: Int32Array; ends: Int32Array} {
  const [starts, ends] = [new Int32Array(text.length), new Int32Array(text.length)];
  let [at, count] = [0, 0];
  function copyUpTo(end: number): void {
    for (; at < end; count++) [starts[count], ends[count]] = [at, ++at];
  }
  for (const {0: escape, index} of text.matchAll(view.escapes)) {
    copyUpTo(index);
    at += escape.length;
    const length = escape === '\n' ? 0 : view.decode(escape).length;
    starts.fill(index, count, count + length);
    ends.fill(at, count, (count += length));
  }
  copyUpTo(text.length);
  return {starts, ends};
}

/** Searches the text as the view reads it, and tells where that is in the text. `isSame` says that both are one. */
export function searchThrough(
  view: View,
  text: string,
  isLast: boolean,
  search: (decoded: string, isSame: boolean) => Findings,
): Findings {
  const unfinished = isLast ? 0 : (view.unfinished.exec(text.slice(-LONGEST_ESCAPE))?.[0].length ?? 0);
  const body = text.slice(0, text.length - unfinished);
  const decoded = view.decode(body);
  const {stretches, undecided} = search(decoded, decoded.length === text.length);
  if (decoded.length === body.length) return {stretches, undecided};
  if (stretches.length === 0 && undecided === decoded.length) return {stretches, undecided: body.length};
  const {starts, ends} = originsIn(body, view);
  return {
    stretches: stretches.map(([from, to]) => [starts[from]!, ends[to - 1]!]),
    undecided: undecided === decoded.length ? body.length : starts[undecided]!,
  };
}
