import {Use} from '../../../plugin/protocol';
import {BOOLEAN, check, checkOptions, NAME, type Rules} from '../../core/errors/options';
import {once} from '../../core/once';
import {childScope} from '../../core/scopes/context';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {splitBody, step, type StepCall} from '../../core/steps/step';
import type {Operation} from '../../core/operation';
import {runScope} from '../../core/scopes/run-scope';
import {newSpan} from '../../core/scopes/span';

export interface StageOptions {
  /** It runs again under `--resume`, though it has passed. */
  always?: boolean;
}

export interface Stage {
  <Body>(name: string, body: Body): Evaluated<Body>;
  <Body>(name: string, options: StageOptions, body: Body): Evaluated<Body>;
}

const RULES: Rules<StageOptions> = {always: BOOLEAN};

const resuming = once((): typeof import('./resume/checkpoint') => require('./resume/checkpoint'));

export const stage = step<Stage>('stage', function* (this: StepCall, ...args: unknown[]): Operation<unknown> {
  const [[name, options], body] = splitBody('stage(name, body)', args, 2, 3);
  check('stage: the name', name, NAME);
  const {always} = checkOptions('stage', options, RULES);
  const scope = childScope({span: newSpan('stage', name as string)});
  const run = (reason?: string): Operation<unknown> => runScope(scope, evaluate(body, this.use), {reason});
  const checkpoint = resuming().checkpointFor({
    scope,
    body: body as object,
    always,
    isValueRead: (this.use & Use.read) !== 0,
  });
  const skipped = checkpoint?.skip();
  return skipped ? skipped.value : yield* checkpoint ? checkpoint.follow(run) : run();
});
