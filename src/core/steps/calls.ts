// The calling convention of compiled code. A caller that can wait says so just before the call. A callee that
// understands answers `PENDING`, and leaves its operation to be taken.
import {FOREIGN_USE, Mark, Use} from '../../../plugin/protocol';
import {keepingContext} from '../scopes/context';
import {runBlocking, runEagerly, type Operation} from '../operation';

export type Callable = (...args: never[]) => unknown;

/** Calls a function for a caller that can wait. Returns its value, or `handOver(operation)`. */
export type Handler = (use: number, receiver: unknown, args: unknown[], fn: Callable) => unknown;

export const PENDING = Symbol('pending');

const handlers = new WeakMap<Callable, Handler | null>();
const sourceOf = Function.prototype.toString;
let request = 0;
let asyncRequest: number = FOREIGN_USE;
let handedOver: unknown;

export function setHandler(fn: Callable, handler: Handler): void {
  handlers.set(fn, handler);
}

export function handOver(work: Operation<unknown> | Promise<unknown>): typeof PENDING {
  handedOver = work;
  return PENDING;
}

export function take(): unknown {
  const work = handedOver;
  handedOver = undefined;
  return work;
}

const callTwoWay: Handler = (use, receiver, args, fn) => {
  request = (use & FOREIGN_USE) | Use.suspend;
  try {
    return Reflect.apply(fn, receiver, args);
  } finally {
    request = 0;
  }
};

const callAsync: Handler = (use, receiver, args, fn) => {
  // Whoever holds the promise can catch its error.
  asyncRequest = use & Use.read ? FOREIGN_USE : use & Use.caught;
  try {
    return keepingContext(() => Reflect.apply(fn, receiver, args));
  } finally {
    asyncRequest = FOREIGN_USE;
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
  const handler = handlerOf(fn as Callable);
  return handler ? handler(use, receiver, args, fn as Callable) : Reflect.apply(fn, receiver, args);
}

/** From an async function. `PENDING` leaves a promise of the boxed value. */
export function start(use: number, receiver: unknown, fn: unknown, args: unknown[], name?: string): unknown {
  const value = call(use, receiver, fn, args, name);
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

export function asked(): boolean {
  return request !== 0;
}

export function enter(): number {
  const use = request || FOREIGN_USE;
  request = 0;
  return use;
}

export function leave(use: number, operation: Operation<unknown>): unknown {
  return use & Use.suspend ? handOver(operation) : runBlocking(operation);
}

export function enterAsync(): number {
  const use = asyncRequest;
  asyncRequest = FOREIGN_USE;
  return use;
}
