import type {Writable} from 'node:stream';
import type {ReadStream} from 'node:tty';
import {onCancel, throwIfCancelled} from '../../../core/scopes/context';
import {wait} from '../../../core/scopes/wait';
import {atEnd} from '../../../core/run';
import {end} from '../../../core/lifetime/ending';
import {statusFor} from '../../../core/processes/status';
import {mask} from '../../../core/output/secrets';
import type {Boxed, Operation} from '../../../core/operation';
import {PromptScreen} from './prompt-screen';
import {labelOf, type Question} from './question';
import {dropRestOfAnswer} from './rest-of-answer';
import type {Terminal} from './terminal';

type Clack = typeof import('@clack/prompts', {with: {'resolution-mode': 'import'}});

const [INTERRUPT, END_OF_INPUT] = ['\x03', '\x04'];
/** The longest pause between `y` and its Enter, and the time that it takes to read what has been typed already. */
const [TYPING_MS, READING_MS] = [1200, 30];

/** Whether the Enter of the last confirmation may still come. */
const lastAnswer = {isUnfinished: false};

/** Texts are masked first, because the library wraps them and colours parts of them. */
async function prompt(
  question: Question,
  wiring: {input: ReadStream; output: Writable; signal: AbortSignal},
): Promise<unknown> {
  const clack: Clack = require('@clack/prompts');
  const {kind, message, choices, fallback} = question;
  const common = {message: mask(message), ...wiring};
  if (kind === 'confirm') return clack.confirm({...common, initialValue: fallback === true});
  if (kind === 'password') return (await clack.password(common)) || (fallback ?? '');
  if (kind === 'text') {
    const shown = mask(String(fallback ?? ''));
    const answer = await clack.text({...common, placeholder: shown, defaultValue: shown});
    return answer === shown ? (fallback ?? '') : answer;
  }
  const options = choices.map((choice) => ({
    value: choice.value,
    label: mask(labelOf(choice)),
    hint: choice.hint && mask(choice.hint),
  }));
  if (kind === 'select') return clack.select<unknown>({...common, options, initialValue: fallback});
  const initialValues = [...((fallback as unknown[] | undefined) ?? [])];
  const chosen = await clack.multiselect<unknown>({...common, options, initialValues, required: false});
  return Array.isArray(chosen) ? choices.map(({value}) => value).filter((value) => chosen.includes(value)) : chosen;
}

/** Gives a symbol if the user has called it off. */
async function converse(question: Question, terminal: Terminal, signal: AbortSignal): Promise<unknown> {
  const {input} = terminal;
  if (lastAnswer.isUnfinished) await dropRestOfAnswer(input, '', READING_MS);
  lastAnswer.isUnfinished = false;
  let typed = '';
  const note = (keys: Buffer | string): void => void (typed += keys.toString());
  const screen = new PromptScreen(terminal);
  input.on('data', note);
  const value = await prompt(question, {input, output: screen.stream, signal}).finally(() => {
    input.off('data', note);
    screen.close();
  });
  const rest = typeof value === 'boolean' && question.kind === 'confirm' && /^[^yn\r]*[yn]([^]*)/i.exec(typed);
  if (!rest) return value;
  input.on('data', note);
  lastAnswer.isUnfinished = !(await dropRestOfAnswer(input, rest[1]!, TYPING_MS)).isWhole;
  input.off('data', note);
  if (!typed.includes(INTERRUPT)) return value;
  input.read();
  return Symbol('interrupted');
}

/** Readline stops reading at Ctrl-D and after Ctrl-Z, and the prompt notices neither. Returns how to stop watching. */
function watchInput(stdin: ReadStream, onEnd: () => void): () => void {
  function onKey(character: string | undefined): void {
    if (character === END_OF_INPUT) queueMicrotask(() => void (stdin.isPaused() && onEnd()));
  }
  const onContinue = (): void => process.nextTick(() => stdin.resume());
  stdin.on('keypress', onKey);
  process.on('SIGCONT', onContinue);
  return () => {
    stdin.off('keypress', onKey);
    process.off('SIGCONT', onContinue);
    // Readline believes that it has paused already, and the script would never end.
    stdin.pause();
  };
}

/** While a prompt is open, Ctrl-C is a key and sends no signal. */
function interrupt(): void {
  // The run's own listener is one. A handler of the script's decides instead.
  if (process.listenerCount('SIGINT') > 1) return void process.emit('SIGINT', 'SIGINT');
  // The signal is named last, or commands would be given time to answer a Ctrl-C that has not reached them.
  atEnd((ending) => void (ending!.signal ??= 'SIGINT'));
  throw end({status: statusFor('SIGINT')});
}

/** Gives nothing at the end of input. */
export function* askOnTerminal(question: Question, terminal: Terminal): Operation<Boxed<unknown> | undefined> {
  const abort = new AbortController();
  const stops = [onCancel(() => abort.abort()), watchInput(terminal.input, () => abort.abort()), terminal.close];
  const isChoice = (value: unknown): boolean => question.choices.some((choice) => choice.value === value);
  try {
    for (;;) {
      const value = yield* wait({suspend: () => converse(question, terminal, abort.signal), block: () => undefined});
      throwIfCancelled();
      if (abort.signal.aborted) return undefined;
      if (typeof value !== 'symbol' || value === question.fallback || isChoice(value)) return {value};
      interrupt();
      throwIfCancelled();
    }
  } finally {
    for (const stop of stops) stop();
  }
}
