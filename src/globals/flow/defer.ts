import {immediately, type Operation} from '../../core/operation';
import {addDeferred} from '../../core/scopes/cleanup';
import {evaluate} from '../../core/steps/body';
import {splitBody, step, type StepCall} from '../../core/steps/step';

export const defer = step<(body: unknown) => void>(
  'defer',
  function (this: StepCall, ...args: unknown[]): Operation<void> {
    const [, body] = splitBody('defer(body)', args, 1);
    return immediately(() => addDeferred(() => evaluate(body, this.use)));
  },
);
