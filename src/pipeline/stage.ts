import {check, NAME} from '../errors/options';
import {childScope, currentContext} from '../flow/context';
import {evaluate, runScope, type Evaluated} from '../flow/run-scope';
import type {Scope} from '../flow/scope';
import {splitBody, step, type StepCall} from '../flow/step';
import {rootOutlet} from '../output/outlet';
import type {Task} from '../steps/task';
import {foldFor} from './ci';
import {runSection} from './summary';

const stageScopes = new WeakSet<Scope>();

function stagesRound(scope: Scope | undefined): number {
  return scope ? stagesRound(scope.parent) + Number(stageScopes.has(scope)) : 0;
}

export const stage = step<<Body>(name: string, body: Body) => Evaluated<Body>>(
  'stage',
  function (this: StepCall, ...args: unknown[]): Task<unknown> {
    const [[given], body] = splitBody('stage(name, body)', args, 2);
    check('stage: the name', given, NAME);
    const name = given as string;
    const depth = stagesRound(currentContext().scope);
    const scope = childScope();
    stageScopes.add(scope);
    // In a branch, a fold would take in the lines of the other branches.
    const fold = scope.surroundings.outlet === rootOutlet ? foldFor(name, depth > 0) : undefined;
    return runSection({kind: 'stage', name, depth, fold}, runScope(scope, evaluate(body, this.use)));
  },
);
