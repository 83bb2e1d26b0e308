import type {Command} from 'commander';
import {commandLine, splitAtDashes, withoutRunnerFlags} from '../../core/command-line';
import {checkOptions, LIST, NAME, STRING, type Rules} from '../../core/errors/options';
import {namedGlobals} from '../../core/run';
import {argv} from '../flow';
import {declares, parseWith, programFor, type CliDefinition, type Parsed} from './parameters';

const RULES: Rules<CliDefinition> = {
  name: NAME,
  description: STRING,
  version: NAME,
  afterHelp: STRING,
  arguments: LIST,
  options: LIST,
};

export function cli(given?: CliDefinition): Parsed {
  const name = process.argv[1]?.replace(/.*[\\/]/, '');
  const program = programFor('cli', {name, ...checkOptions('cli', given, RULES)});
  const isDeclared = (flag: string): boolean => flag === '--help' || flag === '-h' || declares(program, flag);
  const words = withoutRunnerFlags(argv(), isDeclared);
  return namedGlobals.has('task') ? parseBesideTasks(program, words) : parseWith(program, words);
}

/** The tasks are not defined yet, so their names are known only by where they stand. */
function parseBesideTasks(program: Command, words: string[]): Parsed {
  const firstFlag = words.findIndex((word) => word.startsWith('-'));
  const names = firstFlag < 0 ? words : words.slice(0, firstFlag);
  const hasArguments = program.registeredArguments.length > 0;
  const [before, afterDashes] = splitAtDashes(words.slice(names.length));
  const sharesFlags = !hasArguments && commandLine.namesTaskWithParameters();
  if (sharesFlags) program.allowUnknownOption().helpOption(false);
  if (!hasArguments) program.allowExcessArguments();
  const parsed = parseWith(program, hasArguments ? [...before, ...afterDashes] : before);
  const greedy = program.options.filter(({variadic, optional}) => variadic || optional);
  const taken = [
    ...(hasArguments ? program.args : []),
    ...greedy.flatMap((option) => parsed.options[option.attributeName()]),
  ];
  commandLine.afterCli = {
    left: hasArguments ? names : [...names, ...program.args, ...afterDashes],
    doubtful: before.filter((word) => taken.includes(word)),
  };
  return parsed;
}
