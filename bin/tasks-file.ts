// Finds the file that `tooling build` means.
import {closeSync, openSync, readSync, statSync, type Stats} from 'node:fs';
import {dirname, join} from 'node:path';
import {readSource} from '../register/source';
import {encodingOf} from '../src/core/decode';
import {UsageError} from '../src/core/errors/types';
import {mayDefineTasks, outlineOf} from './outline';

const NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'md'].map((ending) => `tasks.${ending}`);
const WRITABLE_BY_ALL = 0o002;
const BYTES_TO_TELL_BINARY = 1024;

function statsAt(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A package's name, as in `@shop/ui`, is no path. */
export function mayBeTaskName(word: string): boolean {
  const looksLikeFile = /^[.~]|^[^@].*[\\/]|^[\\/]|\.([cm]?[jt]sx?|md|markdown)$/i.test(word);
  return word !== '' && !looksLikeFile && !mayBeScript(word);
}

/** As in a Makefile, a task may be named after the folder or the binary file that it makes. */
function mayBeScript(path: string): boolean {
  const stats = statsAt(path);
  if (!stats?.isFile()) return stats?.isDirectory() === false;
  try {
    const start = startOf(path);
    return !start.includes(0) || encodingOf(start).startsWith('utf-16');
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

/** An application may have a module of that name, and a project a list of things to do. Those are passed over. */
export function nearestTasksFile(): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    const file = NAMES.map((name) => join(folder, name)).find((path) => statsAt(path)?.isFile() && hasTasks(path));
    if (file) return trusted(file);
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
