import {check, isPlainObject, isTemplate, show, STRING} from '../../../core/errors/options';
import {isThenable} from '../../../core/operation';
import {AFTER_DUPLICATION, findSpots, HOLE, IN_ARITHMETIC, type Spot} from './spots';
import {isPlainWord, quoteWords, singleQuoted} from './words';
import {withoutHeredocIndents} from './heredocs';

/** Plain text after this would become part of the name. */
const ENDS_IN_VARIABLE = /\$(\w|\\\n)*$/;

/** Text that goes into a command as it is. */
export class Raw {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

export function raw(text: string): Raw {
  check('sh.raw: the text', text, STRING);
  return new Raw(text);
}

export function quote(value: unknown): string {
  if (isTemplate(value)) throw new TypeError('sh.quote takes a value, not a template. Write sh.quote(value).');
  const quoteItem = (item: unknown): string =>
    item instanceof Raw ? item.text : quoteWords([wordOf(item, () => 'sh.quote: the value')]);
  return [value].flat(Infinity).map(quoteItem).join(' ');
}

/** Backslashes are the shell's, except those that JavaScript itself needs. */
export function literalText(rawText: string): string {
  return rawText.replace(/\\(\\|`|\$\{)/g, (whole, escaped: string) => (escaped === '\\' ? whole : escaped));
}

/** The text of a value that is to be one word. `subject` names it in a message. */
export function wordOf(value: unknown, subject: () => string): string {
  const hasText =
    typeof value === 'object'
      ? value !== null && !isThenable(value) && !isPlainObject(value) && value.toString !== Object.prototype.toString
      : !['undefined', 'function', 'symbol'].includes(typeof value) && !Number.isNaN(value);
  if (!hasText) {
    const fix = isThenable(value) ? 'Await it first, or use wait(…).' : 'Give a string, a number or an array of them.';
    throw new TypeError(`${subject()} is ${show(value)}. ${fix}`);
  }
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) {
    const fix = 'Use a bigint or a string. readJSON, readYAML and sh.json take {bigint: true}.';
    throw new RangeError(`${subject()} is ${show(value)}, which is past 2^53 and may have been rounded. ${fix}`);
  }
  const isFileUrl = typeof value === 'object' && value instanceof URL && value.protocol === 'file:';
  const word = isFileUrl ? process.getBuiltinModule('node:url').fileURLToPath(value) : String(value);
  const isBinary = Buffer.isBuffer(value) && !value.equals(Buffer.from(word));
  if (word.includes('\0') || isBinary) {
    throw new TypeError(`${subject()} holds bytes that no argument can. Pass it as the option input.`);
  }
  return word;
}

/** @param omitted The positions of the values that give no word where they stand alone. */
export function fillTemplate(literals: readonly string[], values: unknown[], omitted: number[] = []): string {
  const subjectOf = (index: number) => (): string => {
    const outline = literals.map((text, at) => (at === 0 ? text : `\${${at - 1 === index ? 'HERE' : '…'}}${text}`));
    return `sh: the value in \`${outline.join('').trim().replace(/\s+/g, ' ')}\``;
  };
  // Raw text can open a quote, so it is read with the rest.
  const holes: Array<{wordsFor(isWhole: boolean): string[]; isNumber: boolean; subject: () => string}> = [];
  function outlineOf(value: unknown, index: number): string {
    const items = [value].flat(Infinity);
    if (value instanceof Raw) return withoutHole(value.text);
    if (items.some((item) => item instanceof Raw)) return items.map((item) => outlineOf(item, index)).join(' ');
    const subject = subjectOf(index);
    const wordsFor = (isWhole: boolean): string[] =>
      isWhole && omitted.includes(index) ? [] : items.map((item) => wordOf(item, subject));
    holes.push({wordsFor, isNumber: typeof value === 'number', subject});
    return HOLE;
  }
  const outline = withoutHeredocIndents(
    literals.map((text, at) => (at === 0 ? '' : outlineOf(values[at - 1], at - 1)) + withoutHole(text)).join(''),
  );
  if (holes.length === 0) return outline;

  const spots = findSpots(outline);
  let count = 0;
  return outline.replaceAll(HOLE, (_, at: number) => {
    const [{wordsFor, isNumber, subject}, spot] = [holes[count]!, spots[count++]!];
    const around = {before: outline.slice(0, at), after: outline.slice(at + 1)};
    const words = wordsFor(spot.quote === '' && !spot.danger && !spot.takesOneWord && isAlone(around));
    const isInteger = words.length === 1 && /^-?\d+$/.test(words[0]!);
    if (spot.danger) {
      if (
        isInteger &&
        [IN_ARITHMETIC, AFTER_DUPLICATION].includes(spot.danger) &&
        !ENDS_IN_VARIABLE.test(around.before)
      )
        return words[0]!;
      const fix = spot.danger === 'between backticks' ? 'Use $(…).' : 'Move it, or pass it by the option env or input.';
      throw new TypeError(`${subject()} stands ${spot.danger}, where it cannot be quoted safely. ${fix}`);
    }
    if (spot.takesOneWord && words.length !== 1) {
      throw new TypeError(`${subject()} is a list of ${words.length}, where the shell takes one word. Join it first.`);
    }
    // {1..${n}}
    if (isNumber && isInteger && /\{-?[\d\0]+\.\.$/.test(around.before)) return words[0]!;
    if (isNumber && isInteger && around.before.endsWith('{') && around.after.startsWith('..')) return words[0]!;
    return quoteAt(spot, words, {...around, isInTest: outline.includes('[[')});
  });
}

function isAlone({before, after}: {before: string; after: string}): boolean {
  return /(^|[^\\][ \t\n(]|^[ \t\n(])$/.test(before) && /^($|[ \t\n;|&)])/.test(after);
}

function withoutHole(text: string): string {
  if (text.includes(HOLE)) throw new TypeError('sh: a command cannot hold a NUL character.');
  return text;
}

/** Every value is single-quoted, in a gap that is opened in any quotes around it. Plain ones are spared that. */
function quoteAt(spot: Spot, words: string[], around: {before: string; after: string; isInTest: boolean}): string {
  const {before, isInTest} = around;
  const {quote, isInQuotedCommand} = spot;
  const quoted = isInQuotedCommand ? quotedForOldBash : singleQuoted;
  if (quote !== '') {
    const isHarmless = words.length === 1 && /^[\w@%+,./:= -]+$/.test(words[0]!) && !ENDS_IN_VARIABLE.test(before);
    return isHarmless ? words[0]! : quote + words.map(quoted).join(' ') + quote;
  }
  const standsAlone = isAlone(around);
  if (words.length === 0) return standsAlone ? ' ' : "''";
  return words.map((word) => (standsAlone && !isInTest && isPlainWord(word) ? word : quoted(word))).join(' ');
}

/** Bash 3.2 looks for braces to expand without entering `"$(…)"`, so there it heeds only backslashes and double quotes. */
function quotedForOldBash(word: string): string {
  return singleQuoted(word).replace(/["{]/g, "'\\$&'");
}
