import {Use} from '../../../plugin/protocol';
import {invoke} from '../steps/calls';
import {isBlocking, type Operation} from '../operation';
import {cleanUp} from './cleanup';
import {currentContext, inContext} from './context';
import {hasUnwound, settled, unwind} from './interrupt';
import {failureIn, type Scope} from './scope';

/** Runs an operation in a new scope, and ends the scope: nothing of a failed one is left running. */
export function* runScope<T>(scope: Scope, operation: Operation<T>): Operation<T> {
  const waitingParent = scope.options.isBackground ? undefined : scope.parent;
  waitingParent?.addWork(1);
  try {
    return yield* inContext({scope, inside: currentContext().inside}, runAndEnd(scope, operation));
  } finally {
    waitingParent?.addWork(-1);
  }
}

function* runAndEnd<T>(scope: Scope, operation: Operation<T>): Operation<T> {
  let hasFailed = true;
  try {
    const value = yield* operation;
    hasFailed = false;
    return value;
  } catch (error) {
    throw failureIn(scope, error);
  } finally {
    if (hasFailed) scope.cancel();
    if (hasFailed && !hasUnwound(scope) && !isBlocking()) yield unwind(scope);
    try {
      yield* cleanUp(scope, hasFailed);
    } finally {
      scope.hasEnded = true;
    }
  }
}

/** Evaluates a deferred argument. If it gives a function, that is called. If it gives a promise, that is awaited. */
export function evaluate(body: unknown, use: number, args: unknown[] = [], receiver?: unknown): Operation<unknown> {
  function* evaluateAndCall(): Operation<unknown> {
    const ownUse = use & (Use.read | Use.caught);
    const value = typeof body === 'function' ? yield* invoke(ownUse, body, args, receiver) : body;
    return typeof value === 'function' ? yield* invoke(ownUse, value) : value;
  }
  return settled(evaluateAndCall());
}

/** What a deferred argument of this type comes to. */
export type Evaluated<Body> = Awaited<Body extends (...args: never[]) => infer Result ? Result : Body>;
