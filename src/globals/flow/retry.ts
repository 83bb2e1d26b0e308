import {Use} from '../../../plugin/protocol';
import {BOOLEAN, checkOptions, COUNT, FUNCTION, rule, type Rules} from '../../core/errors/options';
import {Cancellation} from '../../core/errors/types';
import {invoke} from '../../core/steps/calls';
import type {Operation} from '../../core/operation';
import {childScope, surroundings, throwIfCancelled} from '../../core/scopes/context';
import {DURATION, millisecondsOf, type Duration} from '../../core/duration';
import {settled} from '../../core/scopes/interrupt';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {runScope} from '../../core/scopes/run-scope';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import {pause} from '../../core/scopes/wait';
import {newSpan} from '../../core/scopes/span';

export interface RetryOptions {
  /** How many attempts there can be. The default is 3. */
  max?: number;
  /** Runs all attempts, and throws if any failed. */
  repeat?: boolean;
  /** The pause after the first attempt. */
  delay?: Duration;
  /** The factor by which each pause is longer than the last. */
  backoff?: number;
  /** Whether this error is worth another attempt. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- anything can be thrown
  when?: (error: any) => unknown;
}

export interface Retry {
  <Body>(body: Body): Evaluated<Body>;
  <Body>(options: RetryOptions | number, body: Body): Evaluated<Body>;
}

const RULES: Rules<RetryOptions> = {
  max: COUNT,
  repeat: BOOLEAN,
  delay: DURATION,
  backoff: rule('a factor above 0', (value) => typeof value === 'number' && value > 0),
  when: FUNCTION,
};

export const retry = step<Retry>('retry', function* (this: StepCall, ...args: unknown[]): Operation<unknown> {
  const [[given], body] = splitBody('retry([options], body)', args, 1, 2);
  const options = checkOptions('retry', typeof given === 'number' ? {max: given} : given, RULES);
  const {max = 3, repeat = false, delay = 0, backoff = 1, when} = options;
  const use = this.use | (when ? Use.caught : 0);
  let failure: {error: unknown} | undefined;
  let value: unknown;
  for (let index = 0; index < max; index++) {
    // Even with no delay the event loop gets a turn, so that a signal or a timer can end endless attempts.
    if (index > 0) yield* pause(millisecondsOf(delay) * backoff ** (index - 1) || 0);
    try {
      const span = newSpan('attempt', `attempt ${index + 1}${max < Infinity ? ` of ${max}` : ''}`);
      value = yield* runScope(childScope({attempt: {index, max}, span}), evaluate(body, use, [index, max]));
      if (!repeat) return value;
    } catch (error) {
      if (error instanceof Cancellation) throw error;
      throwIfCancelled();
      if (when && !(yield* settled(invoke(Use.read, when, [error])))) throw error;
      failure = {error};
    }
  }
  if (failure) throw failure.error;
  return value;
});

/** Serves the helpers that a body calls. In the body itself, the two names are parameters. */
export function currentAttempt(name: string): {index: number; max: number} {
  const {attempt} = surroundings();
  if (!attempt) throw new ReferenceError(`${name} has a value only while the body of retry(…) runs.`);
  return attempt;
}
