// A Windows program gets one line of text, and splits it itself. Node quotes for Microsoft's C runtime, which is right
// for most. These are the two kinds of reader for which it is wrong.

/** cmd.exe reads no longer line, and MSYS2 silently cuts an argument there. */
const LONGEST = 8191;

const CHARACTER_NAMES: Partial<Record<string, string>> = {
  '"': 'a double quote',
  '\n': 'a line break',
  '\r': 'a line break',
};

/**
 * Between double quotes cmd.exe takes all as text, however often it reads the line, except what is refused here. There
 * are ways to write `"` and `%`, but what arrives then depends on whether the batch file uses `%*`, `%~1` or `call`.
 */
export function batchLine(file: string, text: string, args: string[]): string {
  const refused = /enabledelayedexpansion/i.test(text) ? /["%!]|[^\t -\uffff]/ : /["%]|[^\t -\uffff]/;
  const fix = 'Pass it by the option env or input, or start the program that the batch file starts.';
  const words = [file, ...args].map((word, index) => {
    const [character] = refused.exec(word) ?? [];
    if (character) {
      const [place, what] = [
        index ? `argument ${index}` : 'its path',
        CHARACTER_NAMES[character] ?? JSON.stringify(character),
      ];
      throw new TypeError(`${file} is a batch file, and ${place} holds ${what}, which cmd.exe cannot pass on. ${fix}`);
    }
    // The program behind the batch file would take a last backslash as an escape of the quote.
    return /^[\w@+./:\\-]+$/.test(word) ? word : `"${word.replace(/(?<!\\)\\+$/, '$&$&')}"`;
  });
  const line = `"${words.join(' ')}"`;
  // The path of cmd.exe and its flags count too.
  if (line.length > LONGEST - 100)
    throw new RangeError(`${file} is a batch file, and the arguments are too long for cmd.exe. ${fix}`);
  return line;
}

/** Programs of MSYS2 and Cygwin, such as Git's bash, expand patterns in bare words, and halve backslashes in quotes. */
export function msysWord(word: string): string {
  if (word.length >= LONGEST) throw new RangeError('An argument is too long for MSYS2. Pass it by the option input.');
  if (/^[\w+.,/:=-]+$/.test(word)) return word;
  // In a word that starts like a Windows path, some versions leave backslashes alone. Empty quotes hide its start.
  return `${/^(\w:|\\\\)/.test(word) ? "''" : ''}"${word.replace(/["\\]/g, '\\$&')}"`;
}
