// The table of flags, and the reading of those that stand before the script.
import {suggest} from '../src/core/errors/nearest';
import {UsageError} from '../src/core/errors/types';
import type {settings} from '../src/core/run';

export interface Flag {
  short?: string;
  /** The name of its value, if it takes one. */
  takes?: string;
  /** It is the runner's after the script too, if the script has these. Tasks count as stages. */
  late?: 'anything' | 'stages' | 'tasks';
  /** The switch of the run that it turns on. */
  sets?: Exclude<keyof typeof settings, 'jobs'>;
  help: string;
}

export const FLAGS = {
  eval: {short: 'e', takes: 'code', help: 'Run this code. Stdin stays free.'},
  print: {short: 'p', takes: 'expr', help: 'Print the value of this expression.'},
  lines: {takes: 'expr', help: 'Print its value for each line x (index i) of stdin. true prints the line.'},
  text: {help: 'With -p: x is all of stdin, as text.'},
  json: {help: 'With -p: x is stdin as JSON. With --lines: x is each line as JSON.'},
  yaml: {help: 'With -p: x is stdin as YAML.'},
  toml: {help: 'With -p: x is stdin as TOML.'},
  list: {late: 'tasks', sets: 'list', help: 'List the tasks of the script.'},
  force: {late: 'tasks', sets: 'force', help: 'Run tasks even if their inputs are unchanged.'},
  jobs: {short: 'j', takes: 'n', late: 'tasks', help: 'Run at most this many tasks at once.'},
  'keep-going': {late: 'tasks', sets: 'keepGoing', help: 'Go on after a task fails, or a line of --lines.'},
  watch: {late: 'tasks', help: 'Run again whenever an input, a script file or a file that was read changes.'},
  resume: {late: 'stages', sets: 'resume', help: 'Go on from the last unfinished run.'},
  'dry-run': {late: 'anything', sets: 'dryRun', help: 'Print commands and file changes instead of making them.'},
  check: {help: 'Report the faults of the script, and run nothing.'},
  verbose: {late: 'tasks', sets: 'verbose', help: 'Print each command with its time.'},
  quiet: {late: 'tasks', sets: 'quiet', help: 'Show the output of a command only if it fails.'},
  shell: {takes: 'program', help: 'Run commands with this shell instead of bash.'},
  trace: {takes: 'file', help: 'Write a Chrome trace of stages, branches and commands.'},
  compile: {help: 'Print the compiled code, and run nothing.'},
  sha256: {takes: 'hex', help: 'Run the script only if it has this hash.'},
  'no-cache': {help: 'Neither read nor write the compile cache.'},
  reinstall: {sets: 'reinstall', help: 'Resolve npm: imports afresh.'},
  completion: {takes: 'shell', help: 'Print the script that completes flags and tasks in bash, zsh or fish.'},
  version: {short: 'v', help: 'Print the version.'},
  help: {short: 'h', late: 'tasks', sets: 'help', help: 'Print this help.'},
} satisfies Record<string, Flag>;

type Name = keyof typeof FLAGS;

export type Flags = {[N in Name]?: (typeof FLAGS)[N] extends {takes: string} ? string : true};

export const FORMATS = ['text', 'json', 'yaml', 'toml'] as const;

export const ROWS = Object.entries<Flag>(FLAGS) as Array<[Name, Flag]>;

export interface Spelling {
  /** Without its value. */
  word: string;
  attached?: string;
  row?: [Name, Flag];
}

export function spellingOf(arg: string): Spelling {
  const [, word = arg, attached] = /^(--[^=]+)=(.*)$/s.exec(arg) ?? /^(-j)(\d+)$/.exec(arg) ?? [];
  const row = ROWS.find(([long, {short}]) => word === `--${long}` || (short && word === `-${short}`));
  return {word, attached, row};
}

/** Takes the value from `rest`, unless it is attached. */
export function valueOf({word, attached}: Spelling, {takes}: Flag, rest: string[]): string | true {
  if (!takes && attached !== undefined) throw wrongUse(`${word} takes no value.`);
  const value = takes ? (attached ?? rest.shift()) : true;
  if (value === undefined) throw wrongUse(`${word} needs a value: ${word} <${takes}>.`);
  if (takes === 'n' && !/^[1-9]\d*$/.test(value as string))
    throw wrongUse(`${word} needs a whole number, 1 or more, but ${value} follows it.`);
  return value;
}

/** `isEnded` tells that `--` stood before the rest. */
export function parseFlags(args: readonly string[]): {flags: Flags; rest: string[]; isEnded: boolean} {
  const rest = [...args];
  const flags: Record<string, string | true> = {};
  while (/^-./.test(rest[0] ?? '') && rest[0] !== '--') {
    const spelling = spellingOf(rest.shift()!);
    const {word, row} = spelling;
    const known = ROWS.map(([long]) => `--${long}`);
    if (!row) throw wrongUse(`There is no flag ${word}.${suggest(word, known)}`);
    const [name, flag] = row;
    if (flag.takes && name in flags) throw wrongUse(`${word} can be given only once.`);
    flags[name] = valueOf(spelling, flag, rest);
  }
  checkTogether(flags);
  const isEnded = rest[0] === '--';
  return {flags, rest: isEnded ? rest.slice(1) : rest, isEnded};
}

function checkTogether(flags: Flags): void {
  const exclusive: Array<readonly Name[]> = [['eval', 'print', 'lines'], ['check', 'compile', 'list'], FORMATS];
  for (const names of exclusive) {
    const [first, second] = names.filter((name) => name in flags);
    if (second) throw wrongUse(`--${first} and --${second} cannot be used together.`);
  }
  const format = FORMATS.find((name) => flags[name]);
  const suitsLines = format === 'json' || format === 'text';
  if (format && !('print' in flags) && !(suitsLines && 'lines' in flags)) {
    throw wrongUse(`--${format} needs -p${suitsLines ? ' or --lines' : ''}.`);
  }
  // If its file is forgotten, the trace would be written over the script.
  if (/^-|\.([cm]?[jt]s|md|markdown)$/i.test(flags.trace ?? ''))
    throw wrongUse(`--trace needs a file to write, such as trace.json, but ${flags.trace} follows it.`);
  if (flags.sha256 !== undefined && !/^[\da-f]{64}$/i.test(flags.sha256))
    throw wrongUse('--sha256 takes 64 hexadecimal digits.');
}

export function wrongUse(message: string): UsageError {
  return new UsageError(`${message} See tooling --help.`);
}
