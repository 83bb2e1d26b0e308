import {check, NAME} from '../../core/errors/options';
import {childScope} from '../../core/scopes/context';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import type {Operation} from '../../core/operation';
import {runScope} from '../../core/scopes/run-scope';
import {newSpan} from '../../core/scopes/span';

export const stage = step<<Body>(name: string, body: Body) => Evaluated<Body>>(
  'stage',
  function (this: StepCall, ...args: unknown[]): Operation<unknown> {
    const [[name], body] = splitBody('stage(name, body)', args, 2);
    check('stage: the name', name, NAME);
    return runScope(childScope({span: newSpan('stage', name as string)}), evaluate(body, this.use));
  },
);
