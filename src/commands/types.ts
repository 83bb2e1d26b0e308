// The types of the runners, with promises for their results.
import type {Job} from '../globals/commands/jobs/job';
import type {Command} from '../globals/commands/middleware';
import type {CommandOptions, CommandResult} from '../globals/commands/options';
import type {Forms, Known, Merged, ResultFor, Runner, Text, Word} from '../globals/commands/runner-types';
import type {Connect} from '../globals/remote/runner';
import type {SudoOption} from '../globals/remote/sudo';
import type {Transfers} from '../globals/remote/transfer';

/** Each method is a step. */
type Promised<Steps> = {
  [Name in keyof Steps]: Steps[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Promise<Result>
    : Steps[Name];
};

type JobSteps = 'wait' | 'waitFor' | 'kill';
type PromisedJob<Result> = Omit<Job<Result>, JobSteps> & Promised<Pick<Job<Result>, JobSteps>>;

type Readers<Allowed> = {
  [Name in keyof Pick<Runner, 'text' | 'lines' | 'json' | 'ok'>]: Forms<Promise<ReturnType<Runner[Name]>>, Allowed>;
};

type Middleware = (
  command: Command,
  next: (command: Command) => Promise<CommandResult>,
) => Partial<CommandResult> | Promise<Partial<CommandResult>>;

export interface PromisedRunner<Defaults = object, Extras = unknown, Allowed = CommandOptions>
  extends Readers<Allowed>, Omit<Runner, keyof Readers<Allowed> | 'start' | 'with' | 'use'> {
  /** Runs text in bash as it is, or a program and its arguments without a shell. */
  <const Options extends Partial<Allowed> = Record<never, never>>(
    command: Text,
    options?: Known<Options, Allowed>,
  ): Promise<ResultFor<Merged<Defaults, Options>>>;
  /** Runs a command in bash. Its values are data, and arrive byte for byte. */
  (template: TemplateStringsArray, ...values: Word[]): Promise<ResultFor<Defaults>>;
  /** Starts a job in the background. It ends with the program. */
  start: {
    <const Options extends Partial<Allowed> = Record<never, never>>(
      command: Text,
      options?: Known<Options, Allowed>,
    ): Promise<PromisedJob<ResultFor<Merged<Defaults, Options>>>>;
    (template: TemplateStringsArray, ...values: Word[]): Promise<PromisedJob<ResultFor<Defaults>>>;
  };
  /** Returns a runner with other defaults. */
  with<const Options extends Allowed & object>(
    options: Known<Options, Allowed>,
  ): PromisedRunner<Merged<Defaults, Options>, Extras, Allowed> & Extras;
  /** Puts middleware round every command, and returns the function that removes it. */
  use(middleware: Middleware): () => void;
}

type FarOptions = CommandOptions & SudoOption;

export type PromisedConnect<Global> =
  Global extends Connect<infer Own, infer Steps>
    ? <const Options extends Own & FarOptions = Own & object>(
        name: string,
        options?: Known<Options, Own & FarOptions>,
      ) => PromisedRunner<Options, Promised<Transfers & Steps>, FarOptions> & Promised<Transfers & Steps>
    : never;
