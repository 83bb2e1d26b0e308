// The three ways to write a command.
import {checkOptions, isPlainObject, isTemplate, show, type Rules} from '../../core/errors/options';
import {omittedIn} from '../../core/steps/optional-words';
import type {CommandOptions} from './options';
import {fillTemplate, literalText, Raw, wordOf} from './quoting/template';
import {quoteWords} from './quoting/words';

export interface Form {
  text: string;
  /** The program and its arguments, if no shell is to read them. */
  argv?: string[];
  /** A block of several lines stops at its first failure. */
  isBlock: boolean;
  /** Values were quoted into the text, as for a POSIX shell. */
  isQuoted: boolean;
}

export function readForm(
  name: string,
  [command, ...rest]: unknown[],
  rules: Rules<CommandOptions>,
): [Form, CommandOptions] {
  if (isTemplate(command)) {
    const literals = command.raw.map(literalText);
    const isQuoted = rest.some((value) => !(value instanceof Raw));
    return [
      {
        text: fillTemplate(literals, rest, omittedIn(command, rest)),
        isBlock: literals.join('x').trim().includes('\n'),
        isQuoted,
      },
      {},
    ];
  }
  if (rest.length > 1 || Array.isArray(rest[0]) || typeof rest[0] === 'string') {
    throw new TypeError(
      `${name}: only options can follow the command. Give its arguments as ${name}([program, …args]).`,
    );
  }
  const options = checkOptions(name, rest[0], rules);
  if (typeof command === 'string') {
    if (command.includes('\0')) throw new TypeError(`${name}: a command cannot hold a NUL character.`);
    return [{text: command, isBlock: command.trim().includes('\n'), isQuoted: false}, options];
  }
  const items = Array.isArray(command) ? command.flat(Infinity) : [];
  const argv = items.map((item, index) => wordOf(item, () => `${name}: element ${index} of the command`));
  if (isPlainObject(command))
    throw new TypeError(`${name}: options follow the command. For a template, use sh.with(options).`);
  if (!argv[0]) {
    throw new TypeError(
      `${name}: the command must be a string, a template or [program, …args], but is ${show(command)}.`,
    );
  }
  return [{text: quoteWords(argv), argv, isBlock: false, isQuoted: false}, options];
}
