// Turns the part of a pattern between two slashes into a test for one name, by the rules of bash with `extglob`.

export interface NameOptions {
  dot?: boolean;
  caseSensitiveMatch?: boolean;
}

const CLASSES: Record<string, string> = {
  alnum: '\\p{L}\\p{Nd}',
  alpha: '\\p{L}',
  ascii: '\\0-\\x7f',
  blank: '\\p{Zs}\\t',
  cntrl: '\\p{Cc}',
  digit: '0-9',
  graph: '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}',
  lower: '\\p{Ll}',
  print: '\\P{C}',
  punct: '\\p{P}\\p{S}',
  space: '\\s',
  upper: '\\p{Lu}',
  word: '\\p{L}\\p{Nd}_',
  xdigit: '0-9A-Fa-f',
};

/** An escaped character, a set in brackets (whose first member may be `]`), the start of a group, or a character. */
const TOKEN = /\\.|\[(?:[!^]|(?![!^]))(?:\]|(?!\]))(?:\[:\w+:\]|\\.|(?!\[:\w+:\])[^\]\\])*\]|[?*+@!]?\(|./gsu;
const GROUP_START = /^[?*+@!]?\($/;
const MEMBER = /\[:(\w+):\]|\\?(.)(?:-\\?(.))?/gsu;

const literally = (text: string): string =>
  text.replace(/[^\w]/gu, (char) => `\\u{${char.codePointAt(0)!.toString(16)}}`);

function bracket(token: string): string {
  const [, negation, members] = /^\[([!^]?)(.*)\]$/su.exec(token)!;
  const set = members!.replace(MEMBER, (_, name: string | undefined, from: string, to: string = from) => {
    if (name !== undefined) return Object.hasOwn(CLASSES, name) ? CLASSES[name]! : '';
    return from.codePointAt(0)! > to.codePointAt(0)! ? '' : `${literally(from)}-${literally(to)}`;
  });
  return `[${negation && '^'}${set}]`;
}

/** Any text that `choices` does not match. The two groups hold what follows its start and its end, and so fix both. */
function anythingBut(choices: string, id: number): string {
  return `(?=(?<s${id}>.*)).*(?=(?<e${id}>.*))(?<!(?=\\k<s${id}>$)(?=(?:${choices})\\k<e${id}>$).*)`;
}

/** Where the group that opens at `start` has its bars and, last, its closing parenthesis. Empty if it never closes. */
function dividersOf(tokens: string[], start: number): number[] {
  const dividers: number[] = [];
  for (let at = start + 1, depth = 0; at < tokens.length; at++) {
    if (GROUP_START.test(tokens[at]!)) depth++;
    else if (tokens[at] === '|' && depth === 0) dividers.push(at);
    else if (tokens[at] === ')' && depth-- === 0) return [...dividers, at];
  }
  return [];
}

/** The name itself, if the text holds no wildcard. */
export function nameTest(text: string, {dot = false, caseSensitiveMatch = true}: NameOptions): string | RegExp {
  const tokens = text.match(TOKEN) ?? [];
  let isLiteral = caseSensitiveMatch;

  function wildcard(source: string): string {
    isLiteral = false;
    return dot ? source : `(?!^\\.)${source}`;
  }

  function single(token: string): string {
    if (token === '*') return wildcard('.*');
    if (token === '?') return wildcard('.');
    // Web frameworks name files `[id]`.
    if (/^\[./su.test(token)) return `(?:${wildcard(bracket(token))}|${literally(token)})`;
    return token !== '(' && GROUP_START.test(token) ? single(token[0]!) + '\\(' : literally(unescaped(token));
  }

  function sequence(start: number, end: number): string {
    let source = '';
    for (let at = start; at < end; at++) {
      const token = tokens[at]!;
      const dividers = GROUP_START.test(token) ? dividersOf(tokens, at) : [];
      // Plain parentheses are text, unless they hold a choice.
      if (dividers.length < (token === '(' ? 2 : 1)) {
        if (token !== '*' || tokens[at - 1] !== '*') source += single(token);
        continue;
      }
      const choices = dividers.map((to, index) => sequence((dividers[index - 1] ?? at) + 1, to)).join('|');
      source += token === '!(' ? wildcard(anythingBut(choices, at)) : `(?:${choices})${token.replace(/[@(]/g, '')}`;
      isLiteral = false;
      at = dividers.at(-1)!;
    }
    return source;
  }

  const source = sequence(0, tokens.length);
  return isLiteral ? unescaped(text) : new RegExp(`^${source}$`, caseSensitiveMatch ? 'su' : 'isu');
}

function unescaped(text: string): string {
  return text.replace(/\\(.)/gsu, '$1');
}
