import {check, STRING} from '../../core/errors/options';
import {withProgress} from '../../core/scopes/span';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import type {Operation} from '../../core/operation';

export const spinner = step<<Body>(label: string, body: Body) => Evaluated<Body>>(
  'spinner',
  function (this: StepCall, ...args: unknown[]): Operation<unknown> {
    const [[label], body] = splitBody('spinner(label, body)', args, 2);
    check('spinner: the label', label, STRING);
    return withProgress(label as string, evaluate(body, this.use));
  },
);
