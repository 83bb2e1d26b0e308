// Where the script comes from.
import {closeSync, existsSync, openSync, realpathSync} from 'node:fs';
import {resolve} from 'node:path';
import {compileSource} from '../register/compile';
import {reportToWatchMode} from '../register/debugging';
import {checkSize} from '../register/source';
import {settings} from '../src/core/run';
import {rememberSource} from '../src/core/errors/sources';
import {codeOf, UsageError, withDetails} from '../src/core/errors/types';
import {decodeText} from '../src/core/decode';
import {readChunksBlocking, statsOf} from '../src/core/descriptor';
import {DESCRIPTORS, isTerminal} from '../src/core/output/console';
import {wrongUse, type Flags} from './flags';

const tasksFile = (): typeof import('./tasks-file') => require('./tasks-file');

export interface Script {
  /** The name that errors show: a path or a URL. */
  name: string;
  /** The path that its imports resolve from. */
  file: string;
  source: string;
  /** It is that of `-p` or `--lines`. */
  isExpression: boolean;
  /** What `process.argv` holds after the path of Node. */
  argv: string[];
  /** It is a tasks file that was not named, and runs in its own folder. */
  wasFound?: boolean;
}

type Origin = Omit<Script, 'source' | 'isExpression'> & {bytes: Buffer};

export async function findScript(flags: Flags, rest: string[]): Promise<Script> {
  const code = flags.eval ?? flags.print ?? flags.lines;
  const {bytes, ...script} =
    code === undefined ? await originOf(flags, rest) : unnamed('[eval]', Buffer.from(code), rest);
  if (flags.sha256) checkHash(bytes, flags.sha256, script.name);
  const text = decodeText(bytes, script.name);
  rememberSource(script.name, text);
  const isExpression = (flags.print ?? flags.lines) !== undefined;
  return {...script, isExpression, source: (isExpression ? expressionIn : statementsIn)(text, script.name)};
}

function statementsIn(text: string, name: string): string {
  if (!/\.(md|markdown)$/i.test(name)) return text;
  const {scriptOfMarkdown}: typeof import('./markdown') = require('./markdown');
  return scriptOfMarkdown(text, name);
}

/** Braces round the whole are an object if they can be, and a block otherwise. */
function expressionIn(text: string, name: string): string {
  if (!/^\s*\{/.test(text)) return text;
  const object = `(${text}\n)`;
  try {
    compileScript({name, source: object, isExpression: true});
    return object;
  } catch {
    return text;
  }
}

export function compileScript({name, source, isExpression}: Pick<Script, 'name' | 'source' | 'isExpression'>): string {
  return compileSource(source, {filename: name, ...(isExpression && {isExpression})}).code;
}

function unnamed(label: string, bytes: Buffer, args: string[]): Origin {
  const file = resolve(label);
  return {name: file, file, bytes, argv: [file, ...args]};
}

function fromStdin(bytes: Buffer, args: string[]): Origin {
  settings.isScriptOnStdin = true;
  return unnamed('[stdin]', bytes, args);
}

async function originOf(flags: Flags, [given, ...args]: string[]): Promise<Origin> {
  if (given === '-') return fromStdin(readWhole(DESCRIPTORS.stdin, '[stdin]'), args);
  if (given === undefined) return withoutName(flags);
  if (/^https?:\/\//i.test(given)) {
    const {download, shownUrl}: typeof import('./download') = require('./download');
    return {...unnamed('[url]', await download(given), args), name: shownUrl(given)};
  }
  if (/\.[jt]s$/.test(given)) return fromFile(given, args);
  if (tasksFile().mayBeTaskName(given)) return found([given, ...args]) ?? fromFile(given, args);
  tasksFile().warnOfHiddenTask(given);
  return fromFile(given, args);
}

function withoutName(flags: Flags): Origin {
  const bytes = isTerminal('stdin') ? undefined : readWhole(DESCRIPTORS.stdin, '[stdin]');
  if (bytes?.length) return fromStdin(bytes, []);
  // Or `tooling $UNSET` and `curl --fail … | tooling` would succeed at doing nothing.
  const origin = (!bytes || flags.list) && found([]);
  if (origin && !flags.check && !flags.compile) flags.list = true;
  if (origin) return origin;
  if (flags.list) throw wrongUse('There is no tasks.js in this folder or above. Name the script whose tasks to list.');
  throw wrongUse(
    'Name a script to run, as in tooling script.js, or a task, as in tooling default, or pipe a script in.',
  );
}

function found(args: string[]): Origin | undefined {
  const file = tasksFile().nearestTasksFile();
  return file === undefined ? undefined : {...fromFile(file, args), wasFound: true};
}

function fromFile(given: string, args: string[]): Origin {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(given, 'r');
    const bytes = readWhole(descriptor, given);
    // A pipe, as from `<(…)`, has no path to resolve imports from.
    if (!statsOf(descriptor).isFile()) return unnamed('[stdin]', bytes, args);
    const file = realpathSync.native(given);
    reportToWatchMode(file);
    return {name: file, file, bytes, argv: [resolve(given), ...args]};
  } catch (error) {
    throw codeOf(error) ? unreadable(given, error) : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function unreadable(given: string, error: unknown): Error {
  const meant = ['.js', '.ts', '.mjs', '.md'].map((extension) => given + extension).find(existsSync);
  const noTasks = tasksFile().mayBeTaskName(given) ? ' Nor is there a tasks.js in this folder or above.' : '';
  const reasons: Record<string, string> = {
    ENOENT: `there is no such file.${meant ? ` Did you mean ${meant}?` : noTasks}`,
    EISDIR: 'it is a folder. Name a script in it.',
    EACCES: 'permission to read it is denied.',
  };
  return new UsageError(`Cannot run ${given}: ${reasons[codeOf(error)!] ?? (error as Error).message}`);
}

function readWhole(descriptor: number, name: string): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  for (const chunk of readChunksBlocking(descriptor)) {
    checkSize((size += chunk.length), name);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function checkHash(bytes: Buffer, expected: string, name: string): void {
  const actual = process.getBuiltinModule('node:crypto').createHash('sha256').update(bytes).digest('hex');
  if (actual === expected.toLowerCase()) return;
  const message = `${name} was not run: its SHA-256 hash does not match.\nExpected ${expected}\nFound    ${actual}`;
  throw withDetails(new Error(message), {isBrief: true});
}
