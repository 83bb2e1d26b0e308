// Reads the command line up to the script. What follows is the script's.
import {isBuiltin} from 'node:module';
import {suggest} from '../src/core/errors/nearest';
import {UsageError} from '../src/core/errors/types';

interface Flag {
  short?: string;
  /** The name of its value, if it takes one. */
  takes?: string;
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
  list: {help: 'List the tasks of the script.'},
  force: {help: 'Run tasks even if their inputs are unchanged.'},
  'dry-run': {help: 'Print commands and file changes instead of making them.'},
  check: {help: 'Report the faults of the script, and run nothing.'},
  verbose: {help: 'Print each command with its time.'},
  trace: {takes: 'file', help: 'Write a Chrome trace of stages, branches and commands.'},
  compile: {help: 'Print the compiled code, and run nothing.'},
  sha256: {takes: 'hex', help: 'Run the script only if it has this hash.'},
  'no-cache': {help: 'Neither read nor write the compile cache.'},
  version: {short: 'v', help: 'Print the version.'},
  help: {short: 'h', help: 'Print this help.'},
} satisfies Record<string, Flag>;

type Name = keyof typeof FLAGS;

export type Flags = {[N in Name]?: (typeof FLAGS)[N] extends {takes: string} ? string : true};

export const FORMATS = ['text', 'json', 'yaml', 'toml'] as const;

const ROWS = Object.entries<Flag>(FLAGS);

export function parseFlags(args: readonly string[]): {flags: Flags; rest: string[]} {
  const rest = [...args];
  const flags: Record<string, string | true> = {};
  while (/^-./.test(rest[0] ?? '')) {
    const arg = rest.shift()!;
    if (arg === '--') break;
    const [, word = arg, attached] = /^(--[^=]+)=(.*)$/s.exec(arg) ?? [];
    const [name, flag] = ROWS.find(([long, {short}]) => word === `--${long}` || (short && word === `-${short}`)) ?? [];
    if (!name)
      throw wrongUse(
        `There is no flag ${word}.${suggest(
          word,
          ROWS.map(([long]) => `--${long}`),
        )}`,
      );
    if (!flag!.takes && attached !== undefined) throw wrongUse(`${word} takes no value.`);
    if (flag!.takes && name in flags) throw wrongUse(`${word} can be given only once.`);
    const value = flag!.takes ? (attached ?? rest.shift()) : true;
    if (value === undefined) throw wrongUse(`${word} needs a value: ${word} <${flag!.takes}>.`);
    flags[name] = value;
  }
  checkTogether(flags);
  return {flags, rest};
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

/** Whoever gives one of these does not expect a real run. */
const RUNS_NOTHING = ['--dry-run', '--check', '--list', '--help'];
const NAMES_ARGUMENTS = /\b(argv|parseArgs|createRequire)\b|\b(cli|eval)\s*\(/;
const LOADS =
  /\b(?:(?:require|import)\s*\(\s*(?:['"]([^'"]*))?|import\s*['"]([^'"]*)|(?:import|export)\b[^'"`;()]*\bfrom\s*['"]([^'"]*))/g;

/** Any module but Node's own may read them for the script. */
function mayReadArguments(source: string): boolean {
  const specifiers = [...source.matchAll(LOADS)].map(([, ...found]) => found.join(''));
  return NAMES_ARGUMENTS.test(source) || !specifiers.every(isBuiltin);
}

/** After the script, a flag is the script's own. One that cannot read it would just run. */
export function refuseLateFlags(source: string, args: string[]): void {
  const late = args.find((arg) => RUNS_NOTHING.includes(arg));
  if (!late || mayReadArguments(source)) return;
  throw wrongUse(`${late} comes after the script, which reads no flags. Put it before the script's name.`);
}

export function wrongUse(message: string): UsageError {
  return new UsageError(`${message} See tooling --help.`);
}
