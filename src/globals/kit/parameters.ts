// Makes a commander program of `arguments` and `options`, for `cli` and for tasks.
import type {Argument, Command, Option} from 'commander';
import path from 'node:path';
import {ANYTHING, checkOptions, FUNCTION, LIST, NAME, STRING, type Rules} from '../../core/errors/options';
import {Cancellation} from '../../core/errors/types';
import {say} from '../../core/scopes/say';
import {exit} from '../flow/exit';
import type {Data} from '../files/formats/text';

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

export interface Parsed {
  args: Data[];
  options: Record<string, Data>;
}

const PARAMETER: Rules<Parameter> = {description: STRING, default: ANYTHING, choices: LIST, parser: FUNCTION};
const SECOND_PARAMETER = /^[^(=]*\(\s*[\w$]+\s*,\s*[^\s)]/;
const OFF = /^(false|no|off|0|)$/i;

const commander = (): typeof import('commander') => require('commander');

/** @param owner Starts the message about a fault in the definition. */
export function programFor(owner: string, definition: CliDefinition): Command {
  const {name, description, version, afterHelp} = definition;
  const program = new (commander().Command)(name)
    .configureOutput({writeOut: (text) => say(text, 'stdout'), writeErr: (text) => say(text)})
    .showHelpAfterError('Run it with --help to see its arguments and options.')
    .exitOverride(({exitCode}) => exit(exitCode === 0 ? 0 : 2));
  if (description) program.description(description);
  if (version) program.version(version);
  if (afterHelp) program.addHelpText('after', `\n${afterHelp}`);
  for (const given of definition.arguments ?? []) program.addArgument(argumentOf(owner, given));
  for (const given of definition.options ?? []) program.addOption(optionOf(owner, given));
  return program;
}

export function parseWith(program: Command, words: string[]): Parsed {
  for (const option of program.options) {
    // To commander, a switch is on whenever its variable is set.
    if (option.required || option.optional || !option.envVar || !OFF.test(process.env[option.envVar] ?? 'unset'))
      continue;
    const events = program as unknown as NodeJS.EventEmitter;
    events.removeAllListeners(`optionEnv:${option.name()}`);
    if (!option.negate)
      events.on(`optionEnv:${option.name()}`, () =>
        program.setOptionValueWithSource(option.attributeName(), false, 'env'),
      );
  }
  program.parse(words, {from: 'user'});
  return {args: program.processedArgs, options: program.opts()};
}

export function declares({options}: Command, flag: string): boolean {
  return options.some(({long, short}) => flag === long || flag === short);
}

function argumentOf(owner: string, given: CliArgument): Argument {
  const {name, ...parameter} = checkOptions<CliArgument>(`${owner}: an argument`, given, {...PARAMETER, name: NAME});
  if (!name) throw new TypeError(`${owner}: an argument needs a name, as in {name: '<env>'}.`);
  return configured(new (commander().Argument)(name, parameter.description), parameter);
}

function optionOf(owner: string, given: CliOption): Option {
  const {flags, env, ...parameter} = checkOptions<CliOption>(`${owner}: an option`, given, {
    ...PARAMETER,
    flags: NAME,
    env: NAME,
  });
  if (!flags) throw new TypeError(`${owner}: an option needs flags, as in {flags: '-t, --tag <tag>'}.`);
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
  // `length` does not count a parameter that has a default.
  const collects = (parser.length > 1 || SECOND_PARAMETER.test(String(parser))) && !isLibrary;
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
