const KEYWORDS = new Set(
  'if then else elif fi case esac for select while until do done in function time coproc'.split(' '),
);

/** Whether the shell takes this, standing alone, as one word of plain text. */
export function isPlainWord(word: string): boolean {
  return /^[\w@%+,./:=-]+$/.test(word) && !/^(\w+\+?)?=/.test(word) && !KEYWORDS.has(word);
}

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function quoteWord(word: string): string {
  return isPlainWord(word) ? word : singleQuoted(word);
}

export function quoteWords(words: readonly string[]): string {
  return words.map(quoteWord).join(' ');
}

/** Whether quoting for bash is right for this shell too. */
export function isPosixShell(shell: string): boolean {
  return /(^|[\\/])(ba|da|a|z|k|mk|ya)?sh[\d.-]*(\.exe)?$/.test(shell);
}
