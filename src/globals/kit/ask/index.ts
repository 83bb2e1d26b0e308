import {ANYTHING, BOOLEAN, check, checkOptions, isPlainObject, NAME, rule} from '../../../core/errors/options';
import {surroundings} from '../../../core/scopes/context';
import {step} from '../../../core/steps/step';
import {Turns} from '../../../core/scopes/turns';
import {DESCRIPTORS, isTerminal} from '../../../core/output/console';
import {statsOf} from '../../../core/descriptor';
import {isBlocking, type Boxed, type Operation} from '../../../core/operation';
import {settings} from '../../../core/run';
import {isCi} from '../../../platform';
import {askByLine} from './by-line';
import {hasStdinOfHook} from './git-hook';
import {askOnTerminal} from './on-terminal';
import type {Choice, Question} from './question';
import {hasOwnTerminal, openOwnTerminal, standardTerminal} from './terminal';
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
  /** Asks for any number of the choices. They come in the order of the list. */
  multiselect<const Value>(
    question: string,
    choices: ReadonlyArray<Value | Choice<Value>>,
    options?: {default?: ReadonlyArray<NoInfer<Value>>},
  ): Value[];
  /** Asks without showing what is typed. */
  password(question: string, options?: {default?: string}): string;
}

const CHOICES = rule('an array that is not empty', (value) => Array.isArray(value) && value.length > 0);

/** Branches share one user. */
const turns = new Turns();

const canDraw = (): boolean => process.env.TERM !== 'dumb' && !isBlocking();

function askOnStdin(question: Question): Operation<Boxed<unknown> | undefined> {
  const isDrawn = canDraw() && isTerminal('stdin') && isTerminal('stderr');
  return isDrawn ? askOnTerminal(question, standardTerminal()) : askByLine(question, false);
}

function* askOnOwnTerminal(question: Question): Operation<Boxed<unknown> | undefined> {
  if (!hasOwnTerminal()) return undefined;
  return yield* canDraw() ? askOnTerminal(question, openOwnTerminal()) : askByLine(question, true);
}

/** Gives the answer, or why there is none. */
function* seekAnswer(question: Question): Operation<Boxed<unknown> | string> {
  if (isCi(surroundings().env)) return 'CI is set. Give it a {default}';
  const ended = 'stdin has ended. Give it a {default}, or pipe in an answer';
  if (isTerminal('stdin')) return (yield* askOnStdin(question)) ?? ended;
  const other = settings.isScriptOnStdin ? 'carried the script' : hasStdinOfHook() && "is that of git's hook";
  if (other)
    return (yield* askOnOwnTerminal(question)) ?? `stdin ${other}, and no terminal gave one. Give it a {default}`;
  const needsAnswer = question.fallback === undefined;
  // Such as /dev/null. The question need not be shown twice.
  const isEmpty = needsAnswer && statsOf(DESCRIPTORS.stdin).isCharacterDevice() && hasOwnTerminal();
  const answer = isEmpty ? undefined : yield* askOnStdin(question);
  return answer ?? (needsAnswer ? yield* askOnOwnTerminal(question) : undefined) ?? ended;
}

function* answerTo(question: Question): Operation<unknown> {
  const answer = yield* seekAnswer(question);
  if (typeof answer !== 'string') return answer.value;
  if (question.fallback !== undefined) return question.fallback;
  throw new Error(`There is no answer to "${question.message}", because ${answer}.`);
}

function put(kind: Question['kind'], message: string, options: unknown, choices: Choice[] = []): Operation<unknown> {
  const name = kind === 'text' ? 'ask' : `ask.${kind}`;
  check(`${name}: the question`, message, NAME);
  const isChoice = rule('one of the choices', (given) => choices.some(({value}) => value === given));
  const areChoices = rule('an array of the choices', (given) => Array.isArray(given) && given.every(isChoice.test));
  const defaultRule = {text: ANYTHING, password: ANYTHING, confirm: BOOLEAN, select: isChoice, multiselect: areChoices}[
    kind
  ];
  const fallback = checkOptions<{default?: unknown}>(name, options, {default: defaultRule}).default;
  return turns.take(inSpan(newSpan('question', message, true), answerTo({kind, message, choices, fallback})));
}

const asking = (kind: Question['kind'], name: string = kind): unknown =>
  step(name, (message: string, options?: unknown) => put(kind, message, options));

const choosing = (kind: 'select' | 'multiselect'): unknown =>
  step(kind, (message: string, choices: unknown[], options?: unknown): Operation<unknown> => {
    check(`ask.${kind}: the choices`, choices, CHOICES);
    const isChoice = (choice: unknown): choice is Choice => isPlainObject(choice) && 'value' in choice;
    const labelled = choices.map((choice) => (isChoice(choice) ? choice : {value: choice}));
    return put(kind, message, options, labelled);
  });

export const ask = Object.assign(asking('text', 'ask') as object, {
  confirm: asking('confirm'),
  password: asking('password'),
  select: choosing('select'),
  multiselect: choosing('multiselect'),
}) as Ask;
