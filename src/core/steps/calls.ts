// The calling convention of compiled code. A caller that can wait says so just before the call. A callee that
// understands answers `PENDING`, and leaves its operation to be taken.
import type {Fact} from '../../../plugin/facts';
import {FOREIGN_USE, Mark, Use} from '../../../plugin/protocol';
import {keepingContext} from '../scopes/context';
import {runBlocking, runEagerly, type Operation} from '../operation';

export type Callable = (...args: never[]) => unknown;

/** Calls a function for a caller that can wait. Returns its value, or `handOver(operation)`. */
export type Handler = (use: number, receiver: unknown, args: unknown[], fn: Callable) => unknown;

export const PENDING = Symbol('pending');

const handlers = new WeakMap<Callable, Handler | null>();
const sourceOf = Function.prototype.toString;

/** What passes between a caller and its callee. Nothing else runs between the writing and the reading of a field. */
export const passing = {
  /** What the caller has said: see `Use`. */
  request: 0,
  asyncRequest: FOREIGN_USE as number,
  handedOver: undefined as unknown,
  /** Compiled code sets these two before it calls `begin`. */
  body: undefined as ((use: number, ...args: unknown[]) => Operation<unknown>) | undefined,
  receiver: undefined as unknown,
  /** A loop mostly calls the same function again, and compiled code then makes the call itself. */
  lastTwoWay: PENDING as unknown,
};

export function setHandler(fn: Callable, handler: Handler): void {
  handlers.set(fn, handler);
}

export function handOver(work: Operation<unknown> | Promise<unknown>): typeof PENDING {
  passing.handedOver = work;
  return PENDING;
}

export function take(): unknown {
  const work = passing.handedOver;
  passing.handedOver = undefined;
  return work;
}

const callTwoWay: Handler = (use, receiver, args, fn) => {
  passing.request = requestFor(use);
  // If the stack overflows before the callee has heard, the next function must not take this for its own.
  try {
    return Reflect.apply(fn, receiver, args);
  } finally {
    passing.request = 0;
  }
};

/** What a caller that can wait says to a two-way function. */
export function requestFor(use: number): number {
  return (use & FOREIGN_USE) | Use.suspend;
}

export function isTwoWay(fn: Callable): boolean {
  return handlerOf(fn) === callTwoWay;
}

const callAsync: Handler = (use, receiver, args, fn) => {
  // Whoever holds the promise can catch its error.
  passing.asyncRequest = use & Use.read ? FOREIGN_USE : use & Use.caught;
  try {
    return keepingContext(() => Reflect.apply(fn, receiver, args));
  } finally {
    passing.asyncRequest = FOREIGN_USE;
  }
};

const MARK_AT_END = new RegExp(`["'](${Mark.plain}|${Mark.async})["'];?\\s*}$`);

/** Gives `null` for a function that knows nothing of steps. */
export function handlerOf(fn: Callable): Handler | null {
  let handler = handlers.get(fn);
  if (handler === undefined) {
    const mark = MARK_AT_END.exec(sourceOf.call(fn).slice(-200))?.[1];
    handler = mark === undefined ? null : mark === Mark.plain ? callTwoWay : callAsync;
    handlers.set(fn, handler);
  }
  return handler;
}

/** From a generator. `PENDING` leaves an operation. */
export function call(use: number, receiver: unknown, fn: unknown, args: unknown[], name = 'The value'): unknown {
  if (typeof fn !== 'function') throw new TypeError(`${name} is not a function`);
  if (fn !== passing.lastTwoWay) {
    const handler = handlerOf(fn as Callable);
    if (!handler) return Reflect.apply(fn, receiver, args);
    if (handler !== callTwoWay) return handler(use, receiver, args, fn as Callable);
    passing.lastTwoWay = fn;
  }
  return callTwoWay(use, receiver, args, fn as Callable);
}

/** From an async function. `PENDING` leaves a promise of the boxed value. */
export function start(use: number, receiver: unknown, fn: unknown, args: unknown[], name?: string): unknown {
  return started(call(use, receiver, fn, args, name));
}

export function started(value: unknown): unknown {
  if (value !== PENDING) return value;
  const outcome = runEagerly(take() as Operation<unknown>);
  return outcome instanceof Promise ? handOver(outcome) : outcome.value;
}

/** From code that cannot wait. */
export function block(use: number, receiver: unknown, fn: unknown, args: unknown[], name?: string): unknown {
  const value = call(use, receiver, fn, args, name);
  return value === PENDING ? runBlocking(take() as Operation<unknown>) : value;
}

/** From an operation of the runtime. */
export function* invoke(use: number, fn: unknown, args: unknown[] = [], receiver?: unknown): Operation<unknown> {
  const value = call(use, receiver, fn, args);
  return value === PENDING ? yield* take() as Operation<unknown> : value;
}

/** Gives a file the test for whether a function is to wait: its caller can, and its fact says that it may have to. */
export function askedFor(facts: Fact[]): (number?: number) => boolean {
  return (number = 0) => {
    if (!facts[number]!.holds) passing.request = 0;
    return passing.request !== 0;
  };
}

/** For a function that has been asked, and is to wait. */
export function begin(...args: unknown[]): typeof PENDING {
  const {body, receiver} = passing;
  passing.body = passing.receiver = undefined;
  return handOver(body!.call(receiver, enter(), ...args));
}

export function enter(): number {
  const use = passing.request || FOREIGN_USE;
  passing.request = 0;
  return use;
}

export function leave(use: number, operation: Operation<unknown>): unknown {
  return use & Use.suspend ? handOver(operation) : runBlocking(operation);
}

export function enterAsync(): number {
  const use = passing.asyncRequest;
  passing.asyncRequest = FOREIGN_USE;
  return use;
}
