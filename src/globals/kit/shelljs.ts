// ShellJS, made to follow the scope: its directory, its output and a dry run.
import {homedir} from 'node:os';
import type * as ShellJS from 'shelljs';
import {FOREIGN_USE} from '../../../plugin/protocol';
import type {Operation} from '../../core/operation';
import {invoke} from '../../core/steps/calls';
import {step} from '../../core/steps/step';
import {isPlainObject} from '../../core/errors/options';
import {changeDirectory} from '../files/directories';
import {currentDirectory, surroundings, throwIfCancelled} from '../../core/scopes/context';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import type {CommandOptions} from '../commands/options';
import {sh} from '../commands/runner';
import {settings} from '../../core/run';
import {exit} from '../flow/exit';
import {optionsOfCmd, optionsOfExec, type CmdOptions} from './shelljs-options';

export type Shell = typeof ShellJS & {errorCode(): number; config: {noglob: boolean}};

type Method = (...args: unknown[]) => unknown;

interface Output {
  stdout: string;
}

interface Finished extends Output {
  stderr: string;
  code: number;
}

const shelljs: Shell = require('shelljs');

const CHANGES = new Set(['chmod', 'cp', 'ln', 'mkdir', 'mv', 'rm', 'touch', 'to', 'toEnd']);
/** For these a failure is an answer. */
const QUESTIONS = new Set(['grep', 'test', 'which']);
const NO_COMMANDS = new Set(['error', 'errorCode', 'set', 'ShellString']);
const NEED_NO_FOLDER = new Set(['echo', 'which']);
const PIPES = ['cat', 'grep', 'head', 'sed', 'sort', 'tail', 'to', 'toEnd', 'uniq'];

const piped = new WeakSet<object>();
/** What `shell.error()` gives while the last command was one that ShellJS did not run. */
const last: {exec?: {error: string | null; code: number}} = {};

const resultOf = (stdout: string, stderr: string, code: number): object =>
  withPipes((shelljs.ShellString as unknown as Method)(stdout, stderr, code)) as object;

function isChange(name: string, [first, ...rest]: unknown[]): boolean {
  const hasOptions = isPlainObject(first) || /^-./.test(String(first));
  if (name === 'sed') return isPlainObject(first) ? '-i' in first : hasOptions && String(first).includes('i');
  if (name !== 'uniq') return CHANGES.has(name);
  // Its second file is written, and a pattern may stand for two.
  const files = (hasOptions ? rest : [first, ...rest]).flat();
  return files.length > 1 || /[*?[{(]/.test(String(files[0]));
}

function describe(name: string, args: unknown[]): string {
  const operands = args.flatMap((arg) => (isPlainObject(arg) ? Object.entries(arg).flat() : arg));
  return describeChange(`shell.${name}`, operands);
}

function command(name: string, method: Method, receiver?: unknown): Method {
  return (...args) => {
    throwIfCancelled();
    last.exec = undefined;
    if (isChange(name, args) && isOnlyShown(() => describe(name, args))) return resultOf('', '', 0);
    const call = (): unknown => method.apply(receiver, args);
    const {fatal} = shelljs.config;
    shelljs.config.fatal ||= !QUESTIONS.has(name);
    try {
      return withPipes(NEED_NO_FOLDER.has(name) ? call() : inScopeDirectory(call));
    } catch (error) {
      // In a dry run, the folder may be one that was not really made.
      if (name !== 'cd' || !settings.dryRun) throw error;
      changeDirectory(String(args[0]));
      return resultOf('', '', 0);
    } finally {
      shelljs.config.fatal = fatal;
    }
  };
}

/** ShellJS knows only the directory of the process. It never waits, so nothing else can see that move. */
function inScopeDirectory<T>(work: () => T): T {
  const [outer, inner] = [process.cwd(), currentDirectory()];
  process.chdir(inner);
  try {
    return work();
  } finally {
    const after = process.cwd();
    process.chdir(outer);
    if (after !== inner) changeDirectory(after);
  }
}

function withPipes(result: unknown): unknown {
  const methods = result as Record<string, Method> | null;
  if (typeof methods?.toEnd !== 'function' || piped.has(methods)) return result;
  piped.add(methods);
  for (const name of PIPES) if (methods[name]) methods[name] = command(name, methods[name], result);
  const input = (result as Output).stdout;
  return Object.assign(methods, stepsReading(input));
}

function stepsReading(input?: string): Record<'exec' | 'cmd', unknown> {
  return {
    exec: step('shell.exec', (text: string, options?: object, callback?: unknown) =>
      exec(text, options, callback, input),
    ),
    cmd: step('shell.cmd', (...args: unknown[]) => cmd(args, input)),
  };
}

function exec(
  text: unknown,
  given?: ShellJS.ExecOptions | null,
  callback?: unknown,
  input?: string,
): Operation<object> {
  if (callback || typeof given === 'function' || given?.async) {
    throw new TypeError('shell.exec cannot run in the background. Use sh.start(command).');
  }
  const options = optionsOfExec({...given, silent: given?.silent ?? shelljs.config.silent});
  return run('exec', text instanceof String ? String(text) : text, {...options, input}, given?.fatal);
}

function cmd(args: unknown[], input?: string): Operation<object> {
  const given = (isPlainObject(args.at(-1)) ? args.pop() : {}) as CmdOptions;
  return run('cmd', args.flat().map(String).flatMap(expand), {...optionsOfCmd(given), input}, given.fatal);
}

/** ShellJS expands the words of `cmd` as it does those of `ls`, and keeps a pattern that matches nothing. */
function expand(given: string): string[] {
  const word = given.replace(/^~(?=\/|$)/, () => homedir());
  if (shelljs.config.noglob || !/[*?[{(]/.test(word)) return [word];
  const {fatal, silent, verbose} = shelljs.config;
  Object.assign(shelljs.config, {fatal: false, silent: true, verbose: false});
  try {
    const matches = inScopeDirectory(() => [...shelljs.ls('-d', word)]);
    return matches.length > 0 ? matches : [word];
  } catch {
    // It is no possible path, such as one that is too long.
    return [word];
  } finally {
    Object.assign(shelljs.config, {fatal, silent, verbose});
  }
}

/** ShellJS's own would write past masks and labels, and could not be stopped. */
function* run(name: string, form: unknown, options: CommandOptions, fatal = shelljs.config.fatal): Operation<object> {
  if (shelljs.config.verbose) console.error('%s', name, ...[form].flat());
  const {stdout, stderr, code} = (yield* invoke(FOREIGN_USE, sh, [form, {...options, complex: true}])) as Finished;
  last.exec = {error: code === 0 ? null : `${name}: ${stderr}`, code};
  if (!fatal || code === 0) return resultOf(stdout, stderr, code);
  throw Object.assign(new Error(`${name}: ${String(stderr).trim() || `status ${code}`}`), {code});
}

const commands = Object.entries(shelljs)
  .filter(([name, value]) => typeof value === 'function' && !NO_COMMANDS.has(name))
  .map(([name, method]) => [name, command(name, method as Method)]);

export const shell: Shell = {
  ...shelljs,
  ...Object.fromEntries(commands),
  ShellString: function (...args: unknown[]): unknown {
    return withPipes((shelljs.ShellString as unknown as Method)(...args));
  },
  ...stepsReading(),
  exit,
  error: () => (last.exec ? last.exec.error : shelljs.error()),
  errorCode: () => last.exec?.code ?? shelljs.errorCode(),
};

Object.defineProperty(shell, 'env', {get: () => surroundings().env});
