// Works on bytes, held as latin1 strings, so that output which is not UTF-8 passes unharmed.
import {Expression} from './masking/expression';
import {Literals} from './masking/literals';
import {spellingsOf} from './masking/spellings';
import {COLOUR_CODES, searchThrough, UNESCAPED, WITHOUT_COLOURS, type Findings, type Stretch} from './masking/views';

const MASK = '***';
const MOST_HELD = 1 << 20;
/** So much of what has been shown is kept, to know what follows it for what it is. A line of base64 fits. */
const CONTEXT = 80;

const literals = new Literals();
const expressions = new Map<string, Expression>();

export function hasSecrets(): boolean {
  return literals.all.size > 0 || expressions.size > 0;
}

export function addSecret(secret: string | Buffer | RegExp): void {
  if (secret instanceof RegExp) expressions.set(String(secret), new Expression(secret));
  else for (const spelling of spellingsOf(secret)) literals.add(spelling);
}

function together(text: string, findings: Array<Findings | false>): Findings {
  const all = findings.filter((each) => each !== false);
  return {
    stretches: all.flatMap(({stretches}) => stretches),
    undecided: Math.min(text.length, ...all.map(({undecided}) => undecided)),
  };
}

function search(text: string, isLast: boolean): Findings {
  const hasLiterals = literals.all.size > 0;
  const inUnescaped = (unescaped: string, isSame: boolean): Findings =>
    isSame ? {stretches: [], undecided: unescaped.length} : literals.search(unescaped);
  const inPlain = (plain: string, isSame: boolean): Findings =>
    together(plain, [
      !isSame && literals.search(plain),
      hasLiterals && searchThrough(UNESCAPED, plain, isLast, inUnescaped),
      ...[...expressions.values()].map((expression) => expression.search(plain)),
    ]);
  return together(text, [literals.search(text), searchThrough(WITHOUT_COLOURS, text, isLast, inPlain)]);
}

/** In order. Those that overlap become one. */
function merged(stretches: Stretch[]): Stretch[] {
  const result: Stretch[] = [];
  for (const [from, to] of stretches.sort((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && from < last[1]) last[1] = Math.max(last[1], to);
    else result.push([from, to]);
  }
  return result;
}

/** Masks one stream, whose writes may split a secret. */
export class Masker {
  private context = '';
  private held = '';

  pass(bytes: Buffer, isLast = false): Buffer {
    if (!hasSecrets()) return bytes;
    // Joined as bytes: the characters of a joined string are slower to reach.
    const text = Buffer.concat([Buffer.from(this.context + this.held, 'latin1'), bytes]).toString('latin1');
    const {stretches, undecided} = search(text, isLast);
    // The sign of `50%` could start an escape, but it gives nothing away, and a progress bar would never show it.
    const isPercentage = undecided === text.length - 1 && /\d%/.test(text.slice(-2));
    const start = this.context.length;
    let end = isLast || isPercentage || this.held.length > MOST_HELD ? text.length : Math.max(undecided, start);
    let shown = '';
    let next = start;
    for (const [from, to] of merged(stretches.filter(([, to]) => to > start))) {
      if (to > end) end = Math.min(end, Math.max(from, start));
      // The colours go on as they would have.
      else
        [shown, next] = [
          shown + text.slice(next, from) + MASK + (text.slice(from, to).match(COLOUR_CODES)?.join('') ?? ''),
          to,
        ];
    }
    this.context = text.slice(Math.max(0, end - CONTEXT), end).replace(/^[\x80-\xbf]+/, '');
    this.held = text.slice(end);
    if (next === start && end - start === bytes.length && this.held === '') return bytes;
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
