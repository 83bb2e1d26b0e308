// Reads from the command line which tasks to run, and gives them their arguments.
import {commandLine, splitAtDashes, withoutRunnerFlags} from '../../core/command-line';
import {suggest} from '../../core/errors/nearest';
import {UsageError} from '../../core/errors/types';
import {emit} from '../../core/events';
import type {Parsed} from '../kit/parameters';
import {definitions, findTask, type Definition} from './graph';

export interface Named {
  definition: Definition;
  /** For a task with `arguments` or `options`: all that follows its name. */
  words?: string[];
}

const isFlag = (word: string): boolean => word.startsWith('-');

export function namedTasks(): Named[] {
  const {afterCli, runnerFlags, mayTakeValue} = commandLine;
  const [words, afterDashes] = splitAtDashes(afterCli?.left ?? process.argv.slice(2));
  const named: Named[] = [];
  /** The script's own words may follow its first flag, and are passed over. */
  const others: string[] = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const flag = others.at(-1)?.match(/^-[^=]+$/)?.[0];
    if (runnerFlags.has(word)) {
      words.splice(0, runnerFlags.get(word));
    } else if (isFlag(word) && afterCli) {
      throw new UsageError(`There is no option ${word}. Run it with --help to see the options.`);
    } else if (isFlag(word) || (others.length > 0 && !definitions.has(word))) {
      others.push(word);
    } else if (flag && (named.length > 0 || words.some((later) => definitions.has(later))) && mayTakeValue(flag)) {
      const message = `${word} follows ${flag}, so it is taken for its value. To run that task, name it before ${flag}.`;
      emit({type: 'warning', message});
      others.push(word);
    } else {
      const definition = findTask(word);
      if (definition.parameters) return [...named, {definition, words: [...words, ...afterDashes]}];
      named.push({definition});
      if (flag) others.push(word);
    }
  }
  if (named.length > 0) return named;
  const unread = !afterCli && afterDashes.find((word) => definitions.has(word));
  if (unread && !mayTakeValue('--'))
    throw new UsageError(`${unread} comes after --, where nothing reads it. To run that task, name it before --.`);
  refuseLostName(others, afterCli?.doubtful ?? []);
  return named;
}

/** `default` must not run in place of a task that was meant. */
function refuseLostName(others: string[], doubtful: string[]): void {
  const taken = doubtful.find((word) => definitions.has(word));
  if (taken) throw new UsageError(`${taken} was read as a value, but is also a task. Name the task to run first.`);
  const isValue = (index: number): boolean =>
    /^-[^=]+$/.test(others[index - 1]!) && commandLine.mayTakeValue(others[index - 1]!);
  const mistyped = others.find((word, index) => !isFlag(word) && !isValue(index) && suggest(word, definitions.keys()));
  if (mistyped) findTask(mistyped);
}

/** A task that only another asks for gets its defaults. */
export function giveArguments(definition: Definition, words: string[] = []): void {
  if (!definition.parameters || definition.given) return;
  definition.given = parseFor(definition, words);
}

function parseFor({name, description, parameters}: Definition, words: string[]): Parsed {
  const {declares, parseWith, programFor}: typeof import('../kit/parameters') = require('../kit/parameters');
  const program = programFor(`task ${name}`, {name, description, ...parameters});
  program.showHelpAfterError(`To see the arguments and options of the task ${name}, give --help after its name.`);
  return parseWith(
    program,
    withoutRunnerFlags(words, (flag) => declares(program, flag)),
  );
}
