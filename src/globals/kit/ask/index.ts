import {ANYTHING, BOOLEAN, check, checkOptions, isPlainObject, NAME, rule} from '../../../core/errors/options';
import {surroundings} from '../../../core/scopes/context';
import {step} from '../../../core/steps/step';
import {Turns} from '../../../core/scopes/turns';
import {isTerminal} from '../../../core/output/console';
import {isBlocking, type Operation} from '../../../core/operation';
import {askByLine} from './by-line';
import {askOnTerminal} from './on-terminal';
import type {Choice, Question} from './question';
import {inSpan, newSpan} from '../../../core/scopes/span';

export interface Ask {
  (question: string, options?: {default?: string}): string;
  /** Asks for yes or no. */
  confirm(question: string, options?: {default?: boolean}): boolean;
  /** Asks for one of the choices. */
  select<const Value>(
    question: string,
    choices: ReadonlyArray<Value | Choice<Value>>,
    options?: {default?: NoInfer<Value>},
  ): Value;
  /** Asks without showing what is typed. */
  password(question: string, options?: {default?: string}): string;
}

const CHOICES = rule('an array that is not empty', (value) => Array.isArray(value) && value.length > 0);

/** Branches share one user. */
const turns = new Turns();

function* answerTo(question: Question): Operation<unknown> {
  const isCi = !['', '0', 'false'].includes(surroundings().env.CI ?? '');
  const canDraw = isTerminal('stdin') && isTerminal('stderr') && process.env.TERM !== 'dumb' && !isBlocking();
  const answer = isCi ? undefined : yield* (canDraw ? askOnTerminal : askByLine)(question);
  if (answer) return answer.value;
  if (question.fallback !== undefined) return question.fallback;
  const [cause, fix] = isCi ? ['CI is set', ''] : ['stdin has ended', ', or pipe in an answer'];
  throw new Error(`There is no answer to "${question.message}", because ${cause}. Give it a {default}${fix}.`);
}

function put(kind: Question['kind'], message: string, options: unknown, choices: Choice[] = []): Operation<unknown> {
  const name = kind === 'text' ? 'ask' : `ask.${kind}`;
  check(`${name}: the question`, message, NAME);
  const isChoice = rule('one of the choices', (given) => choices.some(({value}) => value === given));
  const defaultRule = {text: ANYTHING, password: ANYTHING, confirm: BOOLEAN, select: isChoice}[kind];
  const fallback = checkOptions<{default?: unknown}>(name, options, {default: defaultRule}).default;
  return turns.take(inSpan(newSpan('question', message, true), answerTo({kind, message, choices, fallback})));
}

const asking = (kind: Question['kind'], name: string = kind): unknown =>
  step(name, (message: string, options?: unknown) => put(kind, message, options));

export const ask = Object.assign(asking('text', 'ask') as object, {
  confirm: asking('confirm'),
  password: asking('password'),
  select: step('select', (message: string, choices: unknown[], options?: unknown): Operation<unknown> => {
    check('ask.select: the choices', choices, CHOICES);
    const isChoice = (choice: unknown): choice is Choice => isPlainObject(choice) && 'value' in choice;
    return put(
      'select',
      message,
      options,
      choices.map((choice) => (isChoice(choice) ? choice : {value: choice})),
    );
  }),
}) as Ask;
