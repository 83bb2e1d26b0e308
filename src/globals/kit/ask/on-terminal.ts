import {Writable} from 'node:stream';
import {onCancel, throwIfCancelled} from '../../../core/scopes/context';
import {wait} from '../../../core/scopes/wait';
import {atEnd} from '../../../core/run';
import {end} from '../../../core/lifetime/ending';
import {statusFor} from '../../../core/processes/status';
import {writeToConsole} from '../../../core/output/console';
import {mask} from '../../../core/output/secrets';
import type {Boxed, Operation} from '../../../core/operation';
import {labelOf, type Question} from './question';

type Clack = typeof import('@clack/prompts', {with: {'resolution-mode': 'import'}});

const END_OF_INPUT = '\x04';

/** A prompt redraws itself, which neither a branch's label nor a log file should see. */
function screen(): Writable {
  const stream = new Writable({
    write(chunk: Buffer, _, done): void {
      writeToConsole('stderr', Buffer.from(mask(chunk.toString())));
      done();
    },
  });
  return Object.assign(stream, {isTTY: true, columns: process.stderr.columns || 80, rows: process.stderr.rows || 24});
}

/** Texts are masked first, because the library wraps them and colours parts of them. */
async function prompt(clack: Clack, question: Question, signal: AbortSignal): Promise<unknown> {
  const {kind, message, choices, fallback} = question;
  const common = {message: mask(message), output: screen(), signal};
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
  return clack.select<unknown>({...common, options, initialValue: fallback});
}

/** Readline stops reading at Ctrl-D and after Ctrl-Z, and the prompt notices neither. Returns how to stop watching. */
function watchInput(onEnd: () => void): () => void {
  const {stdin} = process;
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
export function* askOnTerminal(question: Question): Operation<Boxed<unknown> | undefined> {
  const clack: Clack = require('@clack/prompts');
  const abort = new AbortController();
  const stops = [onCancel(() => abort.abort()), watchInput(() => abort.abort())];
  try {
    for (;;) {
      const value = yield* wait({suspend: () => prompt(clack, question, abort.signal), block: () => undefined});
      throwIfCancelled();
      if (abort.signal.aborted) return undefined;
      if (!clack.isCancel(value)) return {value};
      interrupt();
      throwIfCancelled();
    }
  } finally {
    for (const stop of stops) stop();
  }
}
