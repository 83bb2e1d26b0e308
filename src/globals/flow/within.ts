import {resolve} from 'node:path';
import {checkOptions} from '../../core/errors/options';
import {enterableFolder} from '../../core/scopes/directory';
import {childScope, surroundings} from '../../core/scopes/context';
import type {ScopeOptions, Surroundings} from '../../core/scopes/scope';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {runScope} from '../../core/scopes/run-scope';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import type {Operation} from '../../core/operation';
import {COMMAND_RULES, type CommandOptions} from '../commands/options';
import {scopedEnv} from '../../core/processes/place';

/** The surroundings that differ from `outer` by these options. */
export function movedTo(owner: string, outer: Surroundings, {cwd, env, ...defaults}: CommandOptions): ScopeOptions {
  const from = outer.directory.path ?? process.cwd();
  const folder = typeof cwd === 'string' ? resolve(from, cwd) : cwd;
  return {
    directory: {path: folder === undefined ? from : enterableFolder(folder, `${owner}: the cwd`).path, isOwn: true},
    env: env ? scopedEnv(outer.env, env) : outer.env,
    givenNames: [...outer.givenNames, ...Object.keys(env ?? {})],
    defaults: {...outer.defaults, ...defaults},
  };
}

export const within = step<<Body>(options: CommandOptions, body: Body) => Evaluated<Body>>(
  'within',
  function (this: StepCall, ...args: unknown[]): Operation<unknown> {
    const [[given], body] = splitBody('within(options, body)', args, 2);
    const options = checkOptions('within', given, COMMAND_RULES);
    const scope = childScope({keepsResources: true, ...movedTo('within', surroundings(), options)});
    return runScope(scope, evaluate(body, this.use));
  },
);
