// A listener takes away a signal's default effect, and runs only between turns of the event loop. So there is none
// until there is something to tidy up, and none while the thread is blocked.
import {now} from '../clock';
import {answerCtrlC, startLastResort} from './last-resort';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Listener = (signal: NodeJS.Signals) => void;

let endBySignal: Listener = () => {};
let isArmed = false;
let lifted: Array<[NodeJS.Signals, Listener]> | undefined;

/** When SIGINT last came, on the clock of `now()`, whoever has handled it. */
export const interruption = {time: -Infinity};

export function onEndingSignal(listener: Listener): void {
  endBySignal = listener;
}

function receive(signal: NodeJS.Signals): void {
  if (signal === 'SIGINT') interruption.time = now();
  answerCtrlC();
  // Libraries built on signal-exit listen too, and count the listeners in the same way. They decide nothing.
  const watchers = (globalThis as Record<symbol, {count: number} | undefined>)[Symbol.for('signal-exit emitter')];
  const olderWatchers = (process as {__signal_exit_emitter__?: {count: number}}).__signal_exit_emitter__;
  const scriptDecides = process.listenerCount(signal) > 1 + (watchers?.count ?? 0) + (olderWatchers?.count ?? 0);
  if (!scriptDecides) endBySignal(signal);
}

export function areSignalsArmed(): boolean {
  return isArmed;
}

export function armSignals(): void {
  if (isArmed) return;
  isArmed = true;
  // First in line, so that a `once` listener is still there to be counted.
  for (const signal of ENDING_SIGNALS) process.prependListener(signal, receive);
  startLastResort(receive);
}

/** Until the next turn of the event loop, a signal ends the process at once. The watchdog then ends its commands. */
export function liftSignals(): void {
  if (!lifted) setImmediate(restoreSignals).unref();
  lifted ??= [];
  for (const signal of ENDING_SIGNALS) {
    for (const listener of process.rawListeners(signal)) lifted.push([signal, listener as Listener]);
    process.removeAllListeners(signal);
  }
}

export function restoreSignals(): void {
  for (const [signal, listener] of lifted?.reverse() ?? []) process.prependListener(signal, listener);
  lifted = undefined;
}
