import {Cancellation, TimeoutError} from '../../core/errors/types';
import {showDuration} from '../../core/output/style';
import {now} from '../../core/clock';
import type {Operation} from '../../core/operation';
import {childScope, throwIfCancelled} from '../../core/scopes/context';
import {millisecondsOf, type Duration} from '../../core/duration';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {runScope} from '../../core/scopes/run-scope';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import {alarm, pause} from '../../core/scopes/wait';

export const sleep = step('sleep', (duration: Duration): Operation<void> =>
  pause(millisecondsOf(duration, 'sleep: the')),
);

export const timeout = step<<Body>(duration: Duration, body: Body) => Evaluated<Body>>(
  'timeout',
  function* (this: StepCall, ...args: unknown[]): Operation<unknown> {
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
