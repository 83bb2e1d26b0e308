// Makes a script of the code blocks of a Markdown file. Every line stays on its line.
import {PAGE_BLOCK_KEY} from '../plugin/protocol';
import {shortPath} from '../src/core/errors/place';
import {faultAt, UsageError} from '../src/core/errors/types';

const SCRIPT = /^([cm]?[jt]s|javascript|typescript)$/i;
const SHELL = /^(sh|bash|shell)$/i;
const OPENING = /^(?<indent> *(?:(?:[-*+]|\d+[.)]) +)?)(?<fence>`{3,}(?=[^`]*$)|~{3,})\s*(?<language>[^\s{,]*)/;

interface Block {
  language: string;
  /** The index of its opening fence. */
  start: number;
  lines: string[];
}

export function scriptOfMarkdown(text: string, file: string): string {
  const lines = text.split('\n');
  const blocks = [...blocksIn(lines, file)].filter(({language}) => SCRIPT.test(language) || SHELL.test(language));
  if (blocks.length === 0) throw new UsageError(`${shortPath(file)} has no js, ts or sh block to run.`);
  const script = lines.map(() => '');
  for (const {language, start, lines: code} of blocks) {
    const text = code.join('\n');
    const runner = endsInSetting(text) ? `sh[Symbol.for('${PAGE_BLOCK_KEY}')]` : 'sh';
    const quoted = `${runner}(\`${text.replace(/[\\`]|\$\{/g, '\\$&')}\`)`;
    // The semicolon keeps a block from continuing the last statement of the one before.
    [';', ...(SHELL.test(language) ? quoted.split('\n') : code)].forEach(
      (line, index) => (script[start + index] = line),
    );
  }
  return script.join('\n');
}

/** Escapes, quoted text, comments and the bodies of here-documents. */
const NOT_SYNTAX = /\\[^]|'[^']*'|"(?:\\[^]|[^"\\])*"|`[^`]*`|(?<=^|\s)#.*|<<-?\s*['"]?(\w+).*\n[^]*?^\s*\1$/gm;

/** Whether the last command is a `cd` or an `export`, which can only be meant for the blocks that follow. */
function endsInSetting(block: string): boolean {
  let text = block.replace(NOT_SYNTAX, (found) => (found.startsWith('#') ? '' : '_'));
  for (let before; before !== text; text = text.replace(/\([^()]*\)/g, '_')) before = text;
  const last = text.split(/[;\n]|&&/).findLast((command) => command.trim()) ?? '';
  return /^\s*(cd|export)(\s([^|&]|[<>]&)*)?(\|\|\s*exit\b.*)?$/.test(last);
}

/** Leaves out what a reader does not see as a block: fences in comments, in indented code and in other fences. */
function* blocksIn(lines: string[], file: string): Generator<Block> {
  let listIndent = 0;
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!.replace(/^\t+/, (tabs) => '    '.repeat(tabs.length));
    const depth = line.search(/\S/);
    if (depth < 0 || depth >= listIndent + 4) continue;
    listIndent = /^ *([-*+]|\d+[.)]) +/.exec(line)?.[0].length ?? Math.min(listIndent, depth);
    if (line.startsWith('<!--', depth)) while (index < lines.length && !lines[index]!.includes('-->')) index++;
    const {indent, fence, language} = OPENING.exec(line)?.groups ?? {};
    if (!fence) continue;
    const start = index;
    const closing = new RegExp(`^[ \\t]{0,${listIndent + 3}}${fence}+\\s*$`);
    do index++;
    while (index < lines.length && !closing.test(lines[index]!));
    if (index === lines.length)
      throw faultAt({file, line: start + 1}, `This block is never closed. End it with ${fence}`);
    const margin = new RegExp(`^(?:${/^\s*/.exec(lines[start]!)![0] || '(?!)'}| {0,${indent!.length}})`);
    yield {language: language!, start, lines: lines.slice(start + 1, index).map((code) => code.replace(margin, ''))};
  }
}
