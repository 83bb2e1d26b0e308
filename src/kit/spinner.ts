import {check, STRING} from '../errors/options';
import {withProgress} from '../flow/progress';
import {evaluate, type Evaluated} from '../flow/run-scope';
import {splitBody, step, type StepCall} from '../flow/step';
import type {Task} from '../steps/task';

export const spinner = step<<Body>(label: string, body: Body) => Evaluated<Body>>(
  'spinner',
  function (this: StepCall, ...args: unknown[]): Task<unknown> {
    const [[label], body] = splitBody('spinner(label, body)', args, 2);
    check('spinner: the label', label, STRING);
    return withProgress(label as string, evaluate(body, this.use));
  },
);
