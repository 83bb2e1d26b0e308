import {now} from '../clock';
import {Cancellation} from '../errors/types';
import {emit, type Span, type SpanEnded} from '../events';
import type {Operation} from '../operation';
import {surroundings} from './context';

/** Given to a scope, it begins and ends with the scope. */
export function newSpan(kind: Span['kind'], name: string, needsTerminal?: boolean): Span {
  return {kind, name, parent: surroundings().span, began: now(), needsTerminal};
}

export interface SpanFacts<T> {
  /** Why it runs. */
  reason?: string;
  /** For an operation that can fail without throwing. */
  judge?(value: T): Pick<SpanEnded, 'outcome' | 'code'>;
}

export function* inSpan<T>(span: Span, operation: Operation<T>, {reason, judge}: SpanFacts<T> = {}): Operation<T> {
  let verdict: Pick<SpanEnded, 'outcome' | 'code' | 'error'> | undefined;
  span.began = now();
  emit({type: 'began', span, reason});
  try {
    const value = yield* operation;
    verdict = judge?.(value);
    return value;
  } catch (error) {
    verdict = {outcome: error instanceof Cancellation ? 'cancelled' : 'failed', error};
    throw error;
  } finally {
    emit({type: 'ended', span, duration: now() - span.began, outcome: 'passed', ...verdict});
  }
}

export function withProgress<T>(label: string, operation: Operation<T>): Operation<T> {
  return inSpan(newSpan('spinner', label), operation);
}
