// A cancellation passes the handlers of a promise as it passes `catch` and `finally` blocks.
import {Cancellation} from '../errors/types';
import {immediately, runBlocking} from '../steps/task';
import {shielded} from './context';

type Handler = (this: unknown, ...args: unknown[]) => unknown;

function skipping(handler: Handler): Handler {
  return function (...args) {
    if (args[0] instanceof Cancellation) throw args[0];
    return handler.apply(this, args);
  };
}

function shielding(handler: Handler): Handler {
  return function (...args) {
    return runBlocking(shielded(immediately(() => handler.apply(this, args))));
  };
}

/** Takes the arguments of the method, whose last is the handler. */
export function guardReaction(method: string): (...args: unknown[]) => unknown[] {
  const guard = method === 'finally' ? shielding : skipping;
  return (...args) => (typeof args.at(-1) === 'function' ? args.with(-1, guard(args.at(-1) as Handler)) : args);
}

/** A promise that nothing waits for may end in a cancellation, which is no news for a listener of the script's. */
export function hideCancellations(): void {
  const emit = process.emit as Handler;
  process.emit = function (this: unknown, ...args: unknown[]): unknown {
    return args[1] instanceof Cancellation || emit.apply(this, args);
  } as typeof process.emit;
}
