import {Writable} from 'node:stream';
import {onCancel, throwIfCancelled} from '../../flow/context';
import {wait} from '../../flow/wait';
import {end, signalNumber} from '../../lifetime/ending';
import {writeToConsole} from '../../output/console';
import {mask} from '../../output/secrets';
import type {Task} from '../../steps/task';
import {labelOf, type Question} from './question';

type Clack = typeof import('@clack/prompts', {with: {'resolution-mode': 'import'}});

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

function prompt(clack: Clack, {kind, message, choices, fallback}: Question, signal: AbortSignal): Promise<unknown> {
  const common = {message: mask(message), output: screen(), signal};
  if (kind === 'confirm') return clack.confirm({...common, initialValue: fallback === true});
  if (kind === 'password') return clack.password(common).then((answer) => answer || (fallback ?? ''));
  if (kind === 'text')
    return clack.text({...common, placeholder: fallback?.toString()}).then((answer) => answer || (fallback ?? ''));
  const options = choices.map((choice) => ({...choice, label: mask(labelOf(choice))}));
  return clack.select<unknown>({...common, options, initialValue: fallback});
}

export function* askOnTerminal(question: Question): Task<unknown> {
  const clack: Clack = require('@clack/prompts');
  const abort = new AbortController();
  const stopListening = onCancel(() => abort.abort());
  try {
    const answer = yield* wait({suspend: () => prompt(clack, question, abort.signal), block: () => undefined});
    throwIfCancelled();
    // While a prompt is open, Ctrl-C is a key and sends no signal.
    if (clack.isCancel(answer)) throw end({status: 128 + signalNumber('SIGINT'), signal: 'SIGINT'});
    return answer;
  } finally {
    stopListening();
  }
}
