import type {Argument, Option} from 'commander';
import path from 'node:path';
import {ANYTHING, checkOptions, FUNCTION, LIST, NAME, STRING, type Rules} from '../../core/errors/options';
import {Cancellation} from '../../core/errors/types';
import type {Data} from '../files/data';
import {argv} from '../flow';
import {say} from '../../core/scopes/say';
import {exit} from '../../core/lifetime/ending';
import {taskNamesIn} from '../../core/task-names';
import {namedGlobals} from '../../core/run';

interface Parameter {
  description?: string;
  default?: unknown;
  choices?: readonly string[];
  /** Converts the text. With a second parameter it also gets the value so far, to collect several. */
  parser?: (text: string, previous: Data) => unknown;
}

export interface CliArgument extends Parameter {
  /** Such as `<required>`, `[optional]` or `[several...]`. */
  name: string;
}

export interface CliOption extends Parameter {
  /** Such as `-t, --tag <tag>`. */
  flags: string;
  /** The variable that gives it, when the flag is absent. */
  env?: string;
}

export interface CliDefinition {
  name?: string;
  description?: string;
  version?: string;
  /** Text that follows the help. */
  afterHelp?: string;
  arguments?: readonly CliArgument[];
  options?: readonly CliOption[];
}

const PARAMETER: Rules<Parameter> = {description: STRING, default: ANYTHING, choices: LIST, parser: FUNCTION};
const RULES: Rules<CliDefinition> = {
  name: NAME,
  description: STRING,
  version: NAME,
  afterHelp: STRING,
  arguments: LIST,
  options: LIST,
};

const commander = (): typeof import('commander') => require('commander');

export function cli(definition?: CliDefinition): {args: Data[]; options: Record<string, Data>} {
  const {name, description, version, afterHelp, ...parameters} = checkOptions('cli', definition, RULES);
  const program = new (commander().Command)(name ?? process.argv[1]?.replace(/.*[\\/]/, ''))
    .configureOutput({writeOut: (text) => say(text, 'stdout'), writeErr: (text) => say(text)})
    .showHelpAfterError('Run it with --help to see its arguments and options.')
    .exitOverride(({exitCode}) => exit(exitCode === 0 ? 0 : 2));
  if (description) program.description(description);
  if (version) program.version(version);
  if (afterHelp) program.addHelpText('after', `\n${afterHelp}`);
  for (const given of parameters.arguments ?? []) program.addArgument(argumentOf(given));
  for (const given of parameters.options ?? []) program.addOption(optionOf(given));
  const args = argv();
  program.parse(args.slice(namedGlobals.has('task') ? taskNamesIn(args).length : 0), {from: 'user'});
  return {args: program.processedArgs, options: program.opts()};
}

function argumentOf(given: CliArgument): Argument {
  const {name, ...parameter} = checkOptions<CliArgument>('cli: an argument', given, {...PARAMETER, name: NAME});
  if (!name) throw new TypeError("cli: an argument needs a name, as in {name: '<env>'}.");
  return configured(new (commander().Argument)(name, parameter.description), parameter);
}

function optionOf(given: CliOption): Option {
  const {flags, env, ...parameter} = checkOptions<CliOption>('cli: an option', given, {
    ...PARAMETER,
    flags: NAME,
    env: NAME,
  });
  if (!flags) throw new TypeError("cli: an option needs flags, as in {flags: '-t, --tag <tag>'}.");
  const option = configured(new (commander().Option)(flags, parameter.description), parameter);
  return env ? option.env(env) : option;
}

function configured<Target extends Argument | Option>(
  target: Target,
  {default: fallback, choices, parser}: Parameter,
): Target {
  if (fallback !== undefined) target.default(fallback);
  if (choices) target.choices(choices.map(String));
  if (!parser) return target;
  // Commander keeps only one of the two.
  const checkChoice = (target as Option).parseArg;
  // The second parameters of `parseInt`, `JSON.parse` and `path.basename` mean something else.
  const isLibrary = /\[native code\]/.test(String(parser)) || Object.values(path).includes(parser as never);
  const collects = parser.length > 1 && !isLibrary;
  target.argParser((text: string, previous: unknown) => {
    checkChoice?.(text, undefined);
    const value = parsed(() => Reflect.apply(parser, undefined, collects ? [text, previous] : [text]));
    return target.variadic && !collects ? [...(previous === fallback ? [] : (previous as unknown[])), value] : value;
  });
  return target;
}

function parsed(parse: () => unknown): unknown {
  try {
    const value = parse();
    if (Number.isNaN(value)) throw new Error('It is not a number.');
    return value;
  } catch (error) {
    throw error instanceof Cancellation
      ? error
      : new (commander().InvalidArgumentError)((error as Error).message ?? String(error));
  }
}
