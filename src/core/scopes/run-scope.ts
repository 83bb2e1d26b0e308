import {isBlocking, type Operation} from '../operation';
import {cleanUp} from './cleanup';
import {currentContext, inContext} from './context';
import {hasUnwound, unwind} from './interrupt';
import {failureIn, type Scope} from './scope';
import {inSpan, type SpanFacts} from './span';

/** Runs an operation in a new scope, and ends the scope: nothing of a failed one is left running. */
export function runScope<T>(scope: Scope, operation: Operation<T>, facts?: SpanFacts<T>): Operation<T> {
  const {span} = scope.options;
  return span ? inSpan(span, runCounted(scope, operation), facts) : runCounted(scope, operation);
}

function* runCounted<T>(scope: Scope, operation: Operation<T>): Operation<T> {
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
