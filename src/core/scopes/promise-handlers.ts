// A cancellation passes the handlers of a promise as it passes `catch` and `finally` blocks.
import {Cancellation} from '../errors/types';
import {isThenable} from '../operation';
import {currentContext, exposedScope, keepingContext, shield} from './context';
import {rootScope} from './scope';

type Handler = (this: unknown, ...args: unknown[]) => unknown;

/**
 * Locks and queues pass their turn on with an empty handler, and other promises settle through a native one. The
 * compiler tells these from the rest, unless the handler comes from elsewhere, as an imported `noop` does.
 */
const ONLY_PASSES_ON = /(\{\s*(\[native code\])?\s*\}|=>\s*(null|undefined|void 0))$/;

function skipping(handler: unknown, isCancelled: () => unknown, isKnown: boolean): unknown {
  if (typeof handler !== 'function') return handler;
  return (error: unknown) => {
    if (error instanceof Cancellation && isCancelled() && (isKnown || !ONLY_PASSES_ON.test(String(handler))))
      throw error;
    return handler(error);
  };
}

function shielding(handler: unknown): unknown {
  // Or a queue that starts each item in the `finally` of the last would run to its end.
  if (typeof handler !== 'function' || currentContext().scope.cancellation) return handler;
  return () =>
    keepingContext(() => {
      const lower = shield(false);
      let result: unknown;
      try {
        return (result = handler());
      } finally {
        if (lower && isThenable(result)) result.then(lower, lower);
        else lower?.();
      }
    });
}

const isScopeCancelled = (): unknown => exposedScope()?.cancellation;
/** What goes on after a timeout may depend on such a handler, to release a lock. */
const isRunEnding = (): unknown => isScopeCancelled() && rootScope.cancellation;

/**
 * Stands in for a promise, for one call of one of these methods.
 * @param isKnown The compiler has seen that the handler does more than pass its turn on.
 */
export function guardPromise(value: unknown, isKnown = false): unknown {
  if (!(value instanceof Promise)) return value;
  return {
    catch: (handler: unknown) => value.catch(skipping(handler, isScopeCancelled, isKnown) as Handler),
    then: (first: Handler, second: unknown) => value.then(first, skipping(second, isRunEnding, isKnown) as Handler),
    finally: (handler: unknown) => value.finally(shielding(handler) as Handler),
  };
}

/** A promise that nothing waits for may end in a cancellation, which is no news for a listener of the script's. */
export function hideCancellations(): void {
  const emit = process.emit as Handler;
  process.emit = function (this: unknown, ...args: unknown[]): unknown {
    return args[1] instanceof Cancellation || emit.apply(this, args);
  } as typeof process.emit;
}

const MOST_REFUSALS = 100;
const refusals = new WeakMap<Cancellation, number>();

/** A loop that swallows each cancellation would spin for ever, so in the end its step is left unanswered. */
export function isSpinning(): boolean {
  const cancellation = exposedScope()?.cancellation;
  if (!cancellation) return false;
  refusals.set(cancellation, (refusals.get(cancellation) ?? 0) + 1);
  return refusals.get(cancellation)! > MOST_REFUSALS;
}
