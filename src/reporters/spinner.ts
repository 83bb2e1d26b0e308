// Shows that work is going on: a spinner on a terminal, and plain lines elsewhere.
import {Cancellation} from '../core/errors/types';
import {atEnd} from '../core/lifetime/ending';
import {isTerminal, showStatus} from '../core/output/console';
import {oneLine, outcomeLine, paint, type Outcome} from '../core/output/style';
import {now} from '../core/clock';
import type {Operation} from '../core/operation';
import {say} from '../core/scopes/say';
import {armSignals} from '../core/lifetime/signals';
import {takeOverStreams} from '../core/lifetime/streams';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 80;

const spinning = new Set<{label: string}>();
let timer: NodeJS.Timeout | undefined;
let pauses = 0;
let hasSpun = false;

function draw(): void {
  const labels = [...spinning].map(({label}) => oneLine(label)).join(', ');
  // A line that wraps cannot be erased. A character may take two columns.
  const room = ((process.stderr.columns || 80) - 3) / (/[\u1100-\uffff]/.test(labels) ? 2 : 1);
  const frame = paint('cyan', FRAMES[Math.floor(now() / FRAME_MS) % FRAMES.length]!);
  showStatus(spinning.size > 0 && pauses === 0 ? `${frame} ${[...labels].slice(0, room).join('')}` : '');
}

function spin(label: string): () => void {
  const entry = {label};
  takeOverStreams();
  // A signal must not leave it on the screen.
  armSignals();
  if (!hasSpun) atEnd(() => showStatus(''));
  hasSpun = true;
  spinning.add(entry);
  timer ??= setInterval(draw, FRAME_MS).unref();
  draw();
  return () => {
    spinning.delete(entry);
    draw();
    if (spinning.size > 0) return;
    clearInterval(timer);
    timer = undefined;
  };
}

export function outcomeOf(error: unknown): Outcome {
  return error instanceof Cancellation ? 'cancelled' : 'failed';
}

export function* withProgress<T>(label: string, operation: Operation<T>): Operation<T> {
  const began = now();
  const stop = isTerminal('stderr') && process.env.TERM !== 'dumb' ? spin(label) : say(`… ${oneLine(label)}\n`);
  let outcome: Outcome = 'passed';
  try {
    return yield* operation;
  } catch (error) {
    outcome = outcomeOf(error);
    throw error;
  } finally {
    stop?.();
    say(outcomeLine(outcome, label, now() - began));
  }
}

/** Leaves the terminal to an operation that talks to the user. */
export function* withoutSpinner<T>(operation: Operation<T>): Operation<T> {
  pauses++;
  showStatus('');
  try {
    return yield* operation;
  } finally {
    pauses--;
  }
}
