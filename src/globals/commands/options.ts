import type {Readable} from 'node:stream';
import {BOOLEAN, COUNT, NAME, OBJECT, rule, type Rules} from '../../core/errors/options';
import {PATH} from '../../core/scopes/directory';
import {DURATION, type Duration} from '../../core/duration';
import {signalNumber} from '../../core/processes/status';
import type {Placing} from '../../core/processes/place';
import {variableName} from '../../platform';

export interface CommandOptions extends Placing {
  /** Returns all that is known of the command, and never throws for its status or a timeout. */
  complex?: boolean;
  /** Prints the command on stdout first. */
  x?: boolean;
  /** Hides the output. A failure report still shows its end. */
  quiet?: boolean;
  /** What the command reads. A job makes a pipe. */
  input?: string | Uint8Array | NodeJS.ReadableStream | AsyncIterable<string | Uint8Array>;
  timeout?: Duration;
  signal?: AbortSignal;
  /** The signal that ends the command first. The default is SIGTERM. */
  killSignal?: NodeJS.Signals;
  encoding?: BufferEncoding | 'buffer';
  /** The most bytes of output to keep. Past it the command fails. The default is 256 MB. */
  maxBuffer?: number;
  /** Runs the shell with `-euo pipefail`. */
  strict?: boolean;
  /** The program to run instead of bash. */
  shell?: string;
  /** Gives the command the real stdin, stdout and stderr. */
  interactive?: boolean;
  /** The command changes nothing, so a dry run runs it too. */
  readOnly?: boolean;
  /** `sh.json` reads an integer past 2^53 whole, as a `bigint`. */
  bigint?: boolean;
}

export interface CommandResult<Output = string> {
  /** The exit status: 128 + n for signal n, and 124 after a timeout. */
  code: number;
  ok: boolean;
  signal: NodeJS.Signals | null;
  stdout: Output;
  stderr: Output;
  /** Both streams, in the order of arrival. */
  all: Output;
  pid: number | undefined;
  /** In milliseconds. */
  duration: number;
  timedOut: boolean;
}

export type AnyResult = CommandResult<string | Buffer>;

export function isBytes(input: unknown): input is string | Uint8Array {
  return typeof input === 'string' || input instanceof Uint8Array;
}

const isVariable = ([name, value]: [string, unknown]): boolean =>
  /^[^=\0]+$/.test(name) &&
  ['string', 'number', 'boolean', 'undefined'].includes(typeof value) &&
  !String(value).includes('\0');

export const SIGNAL = rule(
  "the name of a signal, such as 'SIGINT'",
  (name) => signalNumber(name as NodeJS.Signals) > 0,
);

export const COMMAND_RULES: Rules<CommandOptions> = {
  complex: BOOLEAN,
  spawn: OBJECT,
  x: BOOLEAN,
  quiet: BOOLEAN,
  cwd: PATH,
  env: rule('an object of strings', (env) => OBJECT.test(env) && Object.entries(env as object).every(isVariable)),
  input: rule(
    'a string, bytes, a stream or a job',
    (input) => isBytes(input) || Symbol.asyncIterator in Object(input as Readable),
  ),
  timeout: DURATION,
  signal: rule('an AbortSignal', (signal) => signal instanceof AbortSignal),
  killSignal: SIGNAL,
  encoding: rule(
    "'buffer' or the name of an encoding",
    (name) => name === 'buffer' || Buffer.isEncoding(name as string),
  ),
  maxBuffer: COUNT,
  strict: BOOLEAN,
  shell: NAME,
  interactive: BOOLEAN,
  readOnly: BOOLEAN,
  bigint: BOOLEAN,
};

/** Later layers win. Their variables add up. */
export function mergeOptions(...layers: CommandOptions[]): CommandOptions {
  const merged: CommandOptions = Object.assign({}, ...layers);
  if (!merged.env) return merged;
  merged.env = {};
  for (const [name, value] of layers.flatMap(({env}) => Object.entries(env ?? {})))
    merged.env[variableName(merged.env, name)] = value;
  return merged;
}
