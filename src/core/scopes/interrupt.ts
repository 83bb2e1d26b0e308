// A script's own promise may never settle, and cannot be cancelled. When its scope is cancelled and all steps in it
// have ended, those who wait for it are interrupted, innermost first, so that `finally` blocks run in their order.
import {immediately, isBlocking, isThenable, type Operation} from '../operation';
import {exposedScope} from './context';
import type {Scope} from './scope';
import {needsEventLoop} from './wait';
import {nextId, runState} from '../run';

/** How to interrupt each wait, by its ticket. */
const waits = new WeakMap<Scope, Map<number, () => void>>();
const unwinding = new WeakMap<Scope, Promise<void>>();

/** Called before the awaited value is computed, so that the waits inside it get later tickets. */
function interruptible(): (value: unknown) => unknown {
  const scope = exposedScope();
  const ticket = nextId();
  return (value) => (scope && isThenable(value) ? watch(scope, ticket, value) : value);
}

/** The same for an `await` in a `try` with a `finally`, which a signal must reach too. */
export function interruptibleAwait(): (value: unknown) => unknown {
  runState.host.signals.arm();
  return interruptible();
}

function watch(scope: Scope, ticket: number, promise: PromiseLike<unknown>): Promise<unknown> {
  const inScope = waits.get(scope) ?? new Map<number, () => void>();
  waits.set(scope, inScope);
  const watched = new Promise((resolve, reject) => {
    inScope.set(ticket, () => reject(scope.cancellation));
    promise.then(resolve, reject);
  });
  const stopListening = scope.onCancel(() => void unwind(scope));
  return watched.finally(() => {
    inScope.delete(ticket);
    stopListening();
  });
}

/** Runs an operation, and awaits its result if that is a promise. */
export function* settled(operation: Operation<unknown>, subject = 'A promise'): Operation<unknown> {
  const guard = interruptible();
  const value = yield* operation;
  if (!isThenable(value)) return value;
  if (isBlocking()) throw needsEventLoop(subject);
  return yield guard(value) as PromiseLike<unknown>;
}

/** The same for a promise that exists already. */
export function awaited(promise: unknown, subject?: string): Operation<unknown> {
  return settled(
    immediately(() => promise),
    subject,
  );
}

/** Settles when nothing in a cancelled scope is waiting any more. */
export function unwind(scope: Scope): Promise<void> {
  if (!unwinding.has(scope)) unwinding.set(scope, interruptInTurn(scope));
  return unwinding.get(scope)!;
}

export function hasUnwound(scope: Scope): boolean {
  return scope.isQuiet && !waits.get(scope)?.size;
}

async function interruptInTurn(scope: Scope): Promise<void> {
  for (await scope.quiet(); waits.get(scope)?.size; await scope.quiet()) {
    const inScope = waits.get(scope)!;
    inScope.get([...inScope.keys()].reduce((a, b) => Math.max(a, b)))!();
  }
  unwinding.delete(scope);
}
