// A pattern is a folder to start in, and a chain of parts, each of which takes one name of a path.
import {lstatSync, realpathSync} from 'node:fs';
import {dirname, parse, resolve} from 'node:path';
import {patternWithSlashes, withSlashes} from '../../../platform';
import {nameTest, type NameOptions} from './names';

export interface End {
  files: boolean;
  folders: boolean;
  /** Sockets, pipes, and links that lead nowhere. */
  others: boolean;
}

export interface Part {
  test?: string | RegExp;
  /** For `**`, which takes any number of names. */
  repeats?: boolean;
  next?: Part;
  /** Only the last part has this, and nothing else: what the pattern finds. */
  end?: End;
}

export interface Pattern {
  /** Absolute, and written with `/`. */
  start: string;
  first: Part;
  isAbsolute: boolean;
}

export interface ParseOptions extends NameOptions {
  cwd: string;
  onlyFiles?: boolean;
  onlyDirectories?: boolean;
  expandDirectories?: boolean;
}

const MOST_EXPANSIONS = 100_000;
/** A choice in parentheses that holds a slash. */
const CHOICE_OF_PATHS = /(?<![?*+!\\@])@?\((?=[^()]*\|)(?=[^()]*\/)([^()]*)\)/g;

function expandBraces(given: string): string[] {
  const text = given.replace(CHOICE_OF_PATHS, (_, choices: string) => `{${choices.replaceAll('|', ',')}}`);
  if (!text.includes('{')) return [text];
  const {expand}: typeof import('brace-expansion') = require('brace-expansion');
  // The library halves double backslashes, and stops at its limits without a word.
  const texts = expand(text.replaceAll('\\\\', '\\\\\\\\'), {max: MOST_EXPANSIONS + 1, maxLength: Infinity});
  if (texts.length <= MOST_EXPANSIONS) return texts;
  throw new RangeError(`The braces in ${given} stand for more than ${MOST_EXPANSIONS} patterns. Use * or [0-9].`);
}

export function childOf(folder: string, name: string): string {
  return folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

/** Where `folder/..` leads. */
export function parentOf(folder: string): string {
  const isLink = ifReachable(() => lstatSync(folder).isSymbolicLink());
  return withSlashes(dirname((isLink && ifReachable(() => realpathSync(folder))) || folder));
}

/** As in a shell, what is gone or forbidden matches nothing. Other failures, such as a lack of descriptors, are thrown. */
export function ifReachable<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (error) {
    if (/^E(NOENT|NOTDIR|ACCES|PERM|LOOP|NAMETOOLONG)$/.test((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}

export function chain(parts: Part[], last: Part): Part {
  return parts.reduceRight((next, part) => ({...part, next}), last);
}

function parseExpanded(text: string, options: ParseOptions): Pattern[] {
  const {cwd, onlyFiles = true, onlyDirectories = false, expandDirectories = false} = options;
  const {root} = parse(text);
  const names = text.slice(root.length).split('/');
  const anyName: Part = {test: nameTest('*', options)};
  const anyFolders: Part = {...anyName, repeats: true};
  const parts = names
    .filter((name) => name !== '' && name !== '.')
    .map((name) => (name === '**' ? anyFolders : {test: name === '..' ? name : nameTest(name, options)}))
    .filter((part, index, all) => part !== anyFolders || all[index + 1] !== anyFolders);
  let start = withSlashes(resolve(cwd, root));
  const isBare = parts.length === 1 && root === '';
  while (typeof parts[0]?.test === 'string') {
    const name = parts.shift()!.test as string;
    start = name === '..' ? parentOf(start) : childOf(start, name);
  }
  const namesFolders = ['', '.'].includes(names.at(-1)!);
  const folders = onlyDirectories || !onlyFiles || (namesFolders && !expandDirectories);
  const any: End = {files: !onlyDirectories, folders, others: !onlyDirectories && !onlyFiles};
  const onlyFolders: End = {files: false, folders, others: false};
  const end = namesFolders ? onlyFolders : any;
  const pattern = (rest: Part[], end: End): Pattern => ({start, first: chain(rest, {end}), isAbsolute: root !== ''});
  if (parts.at(-1) !== anyFolders) {
    return [pattern(parts, end), ...(expandDirectories ? [pattern([...parts, anyFolders, anyName], any)] : [])];
  }
  // `a/**` is `a/**/*` and the folder `a`, but `**` does not find `.`.
  const below = pattern([...parts, anyName], expandDirectories ? any : end);
  return isBare ? [below] : [below, pattern(parts.slice(0, -1), onlyFolders)];
}

export function parsePattern(text: string, options: ParseOptions): Pattern[] {
  const texts = expandBraces(patternWithSlashes(text));
  return texts.flatMap((expanded) => (expanded === '' ? [] : parseExpanded(expanded, options)));
}
