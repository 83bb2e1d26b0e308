// Reads a command in which the shell would do nothing but split words and remove quotes.
import {isPlainWord} from './words';

export interface SimpleCommand {
  /** The assignments that stand before it. */
  variables: Record<string, string>;
  name: string;
  args: string[];
}

/** A backslash before a letter is left out: its author probably meant a Windows path. */
const PART = /'([^']*)'|"((?:[^"\\$`]|\\[^])*)"|\\([^\w\r])|([^\s'"\\$`|&;<>()*?[]+)/y;
const BLANKS = /(?:[ \t]|\\\n)*/y;
/** In a word whose quoted parts are blanked out: a comment, a home folder, or a list or range in braces. */
const EXPANDS = /^#|(^|[=:])~|\{.*(,|\.\.).*\}/;

export function readSimple(command: string): SimpleCommand | undefined {
  const text = command.replace(/^[ \t\n]+/, '');
  const words: Array<{value: string; outline: string}> = [];
  let offset = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  }
  for (let part = take(PART); part; take(BLANKS), part = take(PART)) {
    const word = {value: '', outline: ''};
    for (; part; part = take(PART)) {
      const [, single, double, escaped, bare] = part;
      if (escaped === '\n') continue;
      word.value += single ?? escaped ?? bare ?? double!.replace(/\\\n|\\([$`"\\])/g, '$1');
      word.outline += bare ?? '"';
    }
    if (word.outline) words.push(word);
  }
  if (!/^[ \t\n]*$/.test(text.slice(offset)) || words.some(({outline}) => EXPANDS.test(outline))) return undefined;

  const count = words.findIndex(({outline}) => !/^[A-Za-z_]\w*=/.test(outline));
  const first = words[count];
  // Keywords, `!`, `{` and `NAME+=` are the shell's.
  if (!first?.value || !isPlainWord(first.outline.replace(/["~\P{ASCII}]/gu, '_'))) return undefined;
  const assignments = words.slice(0, count).map(({value}) => value.split(/=([^]*)/, 2));
  return {
    variables: Object.fromEntries(assignments),
    name: first.value,
    args: words.slice(count + 1).map(({value}) => value),
  };
}
