import type {Data} from '../files/formats/text';
import type {Job} from './jobs/job';
import type {Middleware} from './middleware';
import type {CommandOptions, CommandResult} from './options';
import type {Raw} from './quoting/template';

/** What can stand in a command. */
export type Word = string | number | bigint | boolean | URL | Buffer | Raw | readonly Word[];

/** Without `raw`, so that a template's one value is not taken for options. */
export type Text = string | (readonly Word[] & {raw?: never});
export type Merged<Defaults, Options> = Omit<Defaults, keyof Options> & Options;
export type Known<Options, Allowed> = Options & Record<Exclude<keyof Options, keyof Allowed>, never>;
type OutputFor<Options> = Options extends {encoding: 'buffer'} ? Buffer : string;
export type ResultFor<Options> = Options extends {complex: true}
  ? CommandResult<OutputFor<Options>>
  : OutputFor<Options>;

/** The three forms of a command, for a step whose result does not depend on the options. */
export interface Forms<Result, Allowed> {
  (command: Text, options?: Allowed): Result;
  (template: TemplateStringsArray, ...values: Word[]): Result;
}

interface Start<Defaults, Allowed> {
  <const Options extends Partial<Allowed> = Record<never, never>>(
    command: Text,
    options?: Known<Options, Allowed>,
  ): Job<ResultFor<Merged<Defaults, Options>>>;
  (template: TemplateStringsArray, ...values: Word[]): Job<ResultFor<Defaults>>;
}

export interface Runner<Defaults = object, Extras = unknown, Allowed = CommandOptions> extends Pick<
  CommandOptions,
  'x' | 'quiet' | 'strict' | 'shell'
> {
  /** Runs text in bash as it is, or a program and its arguments without a shell. */
  <const Options extends Partial<Allowed> = Record<never, never>>(
    command: Text,
    options?: Known<Options, Allowed>,
  ): ResultFor<Merged<Defaults, Options>>;
  /** Runs a command in bash. Its values are data, and arrive byte for byte. */
  (template: TemplateStringsArray, ...values: Word[]): ResultFor<Defaults>;
  /** As the callback of an array method. */
  (command: string, index: number, list: readonly unknown[]): ResultFor<Defaults>;
  /** Returns stdout without its final newlines, and does not show it. */
  text: Forms<string, Allowed>;
  /** Returns the lines of stdout, and does not show it. */
  lines: Forms<string[], Allowed>;
  /** Returns stdout parsed as JSON, and does not show it. */
  json: Forms<Data, Allowed>;
  /** Returns whether the command succeeded, and does not show its stdout. */
  ok: Forms<boolean, Allowed>;
  /** Starts a job in the background. It ends with the script or the nearest `within`. */
  start: Start<Defaults, Allowed>;
  /** Returns a runner with other defaults. */
  with<const Options extends Allowed & object>(
    options: Known<Options, Allowed>,
  ): Runner<Merged<Defaults, Options>, Extras, Allowed> & Extras;
  /** Marks text that goes into a template unquoted. */
  raw(text: string): Raw;
  /** Returns a value as shell words, for a command that is built as a string. */
  quote(value: Word): string;
  /** Puts middleware round every command, and returns the function that removes it. */
  use(middleware: Middleware): () => void;
}
