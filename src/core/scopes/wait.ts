// The ways in which an operation waits.
import {blockFor, nextPoll, now} from '../clock';
import {isBlocking, type Operation} from '../operation';
import {currentContext, exposedScope, onCancel, throwIfCancelled} from './context';
import {warnOnce} from './say';
import {runState} from '../run';

const BLOCKING_PLACES = 'a constructor, getter, generator, default parameter, or the callback of a library';

export interface Ways<T> {
  suspend(): PromiseLike<T>;
  block(): T;
}

/** Waits to the end, whether or not the scope is cancelled. */
export function* wait<T>(ways: Ways<T>): Operation<T> {
  const {scope} = currentContext();
  if (isBlocking()) {
    if (scope.surroundings.hasSiblings) {
      warnOnce(`This step blocks, and stalls the other branches. Move it out of ${BLOCKING_PLACES}.`);
    }
    return ways.block();
  }
  runState.host.signals.restore();
  runState.host.signals.arm();
  scope.addWork(1);
  try {
    return (yield ways.suspend()) as T;
  } finally {
    runState.wokenAt = now();
    scope.addWork(-1);
  }
}

/** Lets the event loop read what has happened meanwhile. */
export function* poll(): Operation<void> {
  if (!isBlocking()) yield* wait({suspend: nextPoll, block() {}});
}

const BUSY_MS = 20;

/** A signal that came while the script was busy must stop it before its next change. */
export function* heedSignals(): Operation<void> {
  if (!runState.host.signals.isArmed || now() - runState.wokenAt < BUSY_MS) return;
  yield* poll();
  throwIfCancelled();
}

/** For what cannot block. `subject` starts the sentence. */
export function needsEventLoop(subject: string): Error {
  return new Error(
    `${subject} needs the event loop, but this code can only block: it runs in ${BLOCKING_PLACES}. ` +
      'Move it to the top level, a plain function or an async one, and pass the result in.',
  );
}

/** Lets cancellation end a wait early. `start` is given the means to settle it, and may return how to tidy up. */
export function cancellable<T>(
  start: (resolve: (value: T) => void, reject: (error: unknown) => void) => (() => void) | void,
): Promise<T> {
  let stopListening: () => void;
  let tidyUp: (() => void) | void;
  return new Promise<T>((resolve, reject) => {
    stopListening = onCancel(reject);
    tidyUp = start(resolve, reject);
  }).finally(() => {
    stopListening();
    tidyUp?.();
  });
}

/** Waits until `done` is called, or the scope is cancelled. Code that can only block goes on at once. */
export function until(start: (done: () => void) => (() => void) | void): Operation<void> {
  return wait({suspend: () => cancellable<void>(start), block() {}});
}

/** `setTimeout` fires at once when given more than this. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Calls back no earlier than `time`, and returns how to call it off. */
export function alarm(time: number, callback: () => void, keepsAlive = true): () => void {
  let timer: NodeJS.Timeout;
  function set(): void {
    timer = setTimeout(
      () => (now() < time ? set() : callback()),
      Math.min(Math.max(0, Math.ceil(time - now())), LONGEST_TIMER),
    );
    if (!keepsAlive) timer.unref();
  }
  set();
  return () => clearTimeout(timer);
}

/** Keeps the process alive for what does not itself, such as a job. Returns how to let it go. */
export function keepAlive(): () => void {
  const timer = setInterval(() => {}, LONGEST_TIMER);
  return () => clearInterval(timer);
}

/** When blocking must end: at `time`, or at the deadline of a scope. */
export function blockingLimit(time: number): number {
  return Math.min(time, exposedScope()?.deadline ?? Infinity);
}

export function* pause(milliseconds: number): Operation<void> {
  const time = now() + milliseconds;
  yield* wait({
    suspend: () => cancellable<void>((resolve) => alarm(time, resolve)),
    block() {
      runState.host.signals.lift();
      for (const limit = blockingLimit(time); now() < limit;) blockFor(limit - now());
      throwIfCancelled();
    },
  });
}
