// Finds the file that `tooling build` means.
import {closeSync, openSync, readSync, statSync, type Stats} from 'node:fs';
import {dirname, join, relative} from 'node:path';
import {readSource} from '../register/source';
import {encodingOf} from '../src/core/decode';
import {UsageError} from '../src/core/errors/types';
import {emit} from '../src/core/events';
import {quoteWords} from '../src/globals/commands/quoting/words';
import {quietly} from '../src/core/quietly';
import {mayDefineTasks, outlineOf, type ScriptOutline} from './outline';

const NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'md'].map((ending) => `tasks.${ending}`);
const WRITABLE_BY_ALL = 0o002;
const BYTES_TO_TELL_BINARY = 1024;

function statsAt(path: string): Stats | undefined {
  return quietly(() => statSync(path));
}

/** A package's name, as in `@shop/ui`, is no path. */
function looksLikeTask(word: string): boolean {
  return word !== '' && !/^[.~]|^[^@].*[\\/]|^[\\/]|\.([cm]?[jt]sx?|md|markdown)$/i.test(word);
}

export function mayBeTaskName(word: string): boolean {
  return looksLikeTask(word) && !mayBeScript(word);
}

/** A file such as VERSION may well pass for a script, and the task that writes it would not run. */
export function warnOfHiddenTask(word: string): void {
  const file = looksLikeTask(word) && statsAt(word)?.isFile() && findTasksFile();
  if (!file || !tasksOf(file).some(({name}) => name === word)) return;
  const fix = `For the task, run tooling ${quoteWords([relative('.', file), word])}. For the file, write ./${word}.`;
  emit({type: 'warning', message: `${word} is both a file and a task, and the file is run. ${fix}`});
}

function tasksOf(file: string): ScriptOutline['tasks'] {
  try {
    return outlineOf({name: file, file, source: sourceOfTasksFile(file)}).tasks;
  } catch {
    return [];
  }
}

/** As in a Makefile, a task may be named after the folder, the empty stamp or the binary file that it makes. */
function mayBeScript(path: string): boolean {
  const stats = statsAt(path);
  if (!stats?.isFile()) return stats?.isDirectory() === false;
  try {
    const start = startOf(path);
    return start.length > 0 && (!start.includes(0) || encodingOf(start).startsWith('utf-16'));
  } catch {
    // The run says why it cannot be read.
    return true;
  }
}

function startOf(file: string): Buffer {
  const start = Buffer.alloc(BYTES_TO_TELL_BINARY);
  const descriptor = openSync(file, 'r');
  try {
    return start.subarray(0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}

export function nearestTasksFile(): string | undefined {
  const file = findTasksFile();
  return file && trusted(file);
}

/** An application may have a module of that name, and a project a list of things to do. Those are passed over. */
function findTasksFile(): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    const file = NAMES.map((name) => join(folder, name)).find((path) => statsAt(path)?.isFile() && hasTasks(path));
    if (file) return file;
    if (folder === dirname(folder)) return undefined;
  }
}

export function sourceOfTasksFile(file: string): string {
  if (!file.endsWith('.md')) return readSource(file);
  const {scriptOfMarkdown}: typeof import('./markdown') = require('./markdown');
  return scriptOfMarkdown(readSource(file), file);
}

function hasTasks(file: string): boolean {
  try {
    const source = sourceOfTasksFile(file);
    return /^task\(/m.test(source) || mayDefineTasks(outlineOf({name: file, file, source}));
  } catch {
    // The run says what is wrong with it.
    return !file.endsWith('.md');
  }
}

/** Anyone can put a file in a folder such as /tmp. */
function trusted(file: string): string {
  const {uid} = statSync(file);
  const isForeign = process.getuid !== undefined && uid !== 0 && uid !== process.getuid();
  if (!isForeign || !(statSync(dirname(file)).mode & WRITABLE_BY_ALL)) return file;
  throw new UsageError(`${file} belongs to another user, in a folder that all can write to. To run it, name it.`);
}
