import {Cancellation, TimeoutError} from '../errors/types';
import {showDuration} from '../output/style';
import {now} from '../steps/clock';
import type {Task} from '../steps/task';
import {childScope, throwIfCancelled} from './context';
import {millisecondsOf, type Duration} from './duration';
import {evaluate, runScope, type Evaluated} from './run-scope';
import {splitBody, step, type StepCall} from './step';
import {alarm, pause} from './wait';

export const sleep = step('sleep', (duration: Duration): Task<void> => pause(millisecondsOf(duration, 'sleep: the')));

export const timeout = step<<Body>(duration: Duration, body: Body) => Evaluated<Body>>(
  'timeout',
  function* (this: StepCall, ...args: unknown[]): Task<unknown> {
    const [[duration], body] = splitBody('timeout(duration, body)', args, 2);
    const limit = millisecondsOf(duration, 'timeout: the');
    const deadline = now() + limit;
    const scope = childScope({deadline, isTransparent: true});
    const callOff = alarm(deadline, () => scope.cancel());
    try {
      const value = yield* runScope(scope, evaluate(body, this.use));
      // The body may have swallowed it, as `Promise.allSettled` does.
      if (scope.cancellation) throw scope.cancellation;
      return value;
    } catch (error) {
      if (!(error instanceof Cancellation)) throw error;
      throwIfCancelled();
      throw now() < deadline ? error : new TimeoutError(`Timed out after ${showDuration(limit)}`);
    } finally {
      callOff();
    }
  },
);
