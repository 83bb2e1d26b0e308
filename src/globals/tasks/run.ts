// Runs one task, whose needs have passed.
import {emit} from '../../core/events';
import type {Operation} from '../../core/operation';
import {settings} from '../../core/run';
import {childScope, inContext} from '../../core/scopes/context';
import {runScope} from '../../core/scopes/run-scope';
import {newSpan} from '../../core/scopes/span';
import {evaluate} from '../../core/steps/body';
import {invoke} from '../../core/steps/calls';
import {movedTo} from '../flow/within';
import type {Definition} from './graph';
import {freshnessOf} from './records';

export function* runTask(definition: Definition): Operation<void> {
  const {name, definedIn, place} = definition;
  const span = newSpan('task', name);
  // Not the surroundings of whoever asks for it: that may be any task.
  const scope = childScope({span, ...movedTo(`task ${name}`, definedIn, place)});
  const freshness = yield* inContext({scope}, freshnessOf(definition));
  if (freshness?.isUpToDate && !settings.force)
    return emit({type: 'skipped', span, outcome: 'skipped', reason: 'it is up to date'});
  // A run that fails may leave outputs that match no inputs.
  freshness?.forget();
  yield* runScope(scope, runBody(definition));
  if (!Number(process.exitCode)) freshness?.record();
}

function* runBody({body, given}: Definition): Operation<unknown> {
  // The plugin has wrapped the body in a function, and the arguments are for the one inside.
  return yield* given ? evaluate(yield* invoke(0, body), 0, [given]) : evaluate(body, 0);
}
