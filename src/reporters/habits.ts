// What to write here for a name that another tool has.
import {GLOBALS} from '../../plugin/globals';
import {suggest} from '../core/errors/nearest';

const FOR_NAMES = new Map(
  Object.entries({
    $: 'sh`…`',
    exec: 'sh(…)',
    execa: 'sh(…)',
    question: 'ask(…)',
    prompt: 'ask(…)',
    confirm: 'ask.confirm(…)',
    mv: 'rename(…) or shell.mv(…)',
    ls: 'readdir(…) or glob(…)',
    cat: 'readFile(…)',
    tmpdir: 'tempDir()',
    fs: "the file steps, such as readFile(…), or import fs from 'node:fs'",
  }),
);

/** A sentence to add to "… is not defined.", or nothing. */
export function hintForName(name: string, known: string[] = Object.keys(GLOBALS)): string {
  if (FOR_NAMES.has(name)) return ` Use ${FOR_NAMES.get(name)}.`;
  if (/^\$[1-9]$/.test(name)) return ` Use argv[${Number(name[1]) - 1}].`;
  if (/^[A-Z_]+$/.test(name) && name in process.env) return ` Use env.${name}.`;
  // Any one letter is near to any other.
  return name.length > 1 ? suggest(name, known) : '';
}
