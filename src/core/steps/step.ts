import {FOREIGN_USE, Use} from '../../../plugin/protocol';
import {addScriptFrames, captureStack} from '../errors/place';
import {Cancellation} from '../errors/types';
import {handOver, setHandler, type Callable} from './calls';
import {runAsync, runBlocking, type Operation} from '../operation';
import {throwIfCancelled} from '../scopes/context';
import {isSpinning} from '../scopes/promise-handlers';
import {poll} from '../scopes/wait';
import {runState} from '../run';

/** How a step was called. */
export interface StepCall {
  /** See `Use`. */
  use: number;
}

export type StepBody = (this: StepCall, ...args: never[]) => Operation<unknown>;

/** Some steps never wait, as in a dry run. A loop of them must still let a signal or a timer in. */
const STEPS_PER_TURN = 5000;

/** Makes a function that suspends when script code calls it, and blocks for any other caller. */
export function step<Args extends unknown[], Result>(
  name: string,
  body: (this: StepCall, ...args: Args) => Operation<Result>,
): (...args: Args) => Result;
export function step<Signature extends Callable>(name: string, body: StepBody): Signature;
export function step(name: string, body: StepBody): Callable {
  function* run(use: number, args: unknown[], origin?: object): Operation<unknown> {
    throwIfCancelled();
    try {
      const value = yield* body.apply({use}, elementAlone(args) as never[]);
      if (++runState.stepsTaken % STEPS_PER_TURN === 0) yield* poll();
      throwIfCancelled();
      return value;
    } catch (error) {
      throw error instanceof Cancellation ? error : addScriptFrames(error, origin);
    }
  }
  const blocking = (...args: unknown[]): unknown => runBlocking(run(FOREIGN_USE, args));
  setHandler(blocking, (use, _receiver, args) => {
    if (!(use & Use.promise)) return handOver(run(use, args));
    // Nothing on the stack will lead back to the script when a promise fails.
    return isSpinning() ? new Promise(() => {}) : runAsync(run((use & Use.read) | Use.caught, args, captureStack()));
  });
  return Object.defineProperty(blocking, 'name', {value: name});
}

/** Drops the index and the list from a call by `forEach` or its like, which would be taken for options. */
export function elementAlone(args: unknown[]): unknown[] {
  if (args.length !== 3) return args;
  const [element, index, list] = args;
  const isFromArray = Array.isArray(list) && typeof index === 'number' && Object.is(list[index], element);
  return isFromArray || (list instanceof Set && Object.is(index, element)) ? [element] : args;
}

/** Splits `(…, [options], body)`. The plugin has made a function of the body. */
export function splitBody(usage: string, args: unknown[], least: number, most = least): [unknown[], unknown] {
  if (args.length < least || args.length > most || typeof args.at(-1) !== 'function') {
    throw new TypeError(`Expected ${usage}, but got ${args.length} argument${args.length === 1 ? '' : 's'}.`);
  }
  return [args.slice(0, -1), args.at(-1)];
}
