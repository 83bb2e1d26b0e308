import {check, NAME} from '../errors/options';
import {childScope} from '../flow/context';
import {evaluate, type Evaluated} from '../flow/run-scope';
import {splitBody, step, type StepCall} from '../flow/step';
import type {Task} from '../steps/task';
import {runSection} from './summary';

export const stage = step<<Body>(name: string, body: Body) => Evaluated<Body>>(
  'stage',
  function (this: StepCall, ...args: unknown[]): Task<unknown> {
    const [[name], body] = splitBody('stage(name, body)', args, 2);
    check('stage: the name', name, NAME);
    return runSection({kind: 'stage', name: name as string}, childScope(), evaluate(body, this.use));
  },
);
