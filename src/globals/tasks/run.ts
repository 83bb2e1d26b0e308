// Runs one task, whose needs have passed.
import type {Operation} from '../../core/operation';
import {childScope} from '../../core/scopes/context';
import {newSpan} from '../../core/scopes/span';
import {evaluate} from '../../core/steps/body';
import {invoke} from '../../core/steps/calls';
import {movedTo} from '../flow/within';
import type {Definition} from './graph';
import {runUnlessFresh} from './skipping';

export function* runTask(definition: Definition): Operation<void> {
  const {name, definedIn, place} = definition;
  const span = newSpan('task', name);
  // Not the surroundings of whoever asks for it: that may be any task.
  const scope = childScope({span, ...movedTo(`task ${name}`, definedIn, place)});
  yield* runUnlessFresh(definition, scope, runBody(definition));
}

function* runBody({body, given}: Definition): Operation<unknown> {
  // The plugin has wrapped the body in a function, and the arguments are for the one inside.
  return yield* given ? evaluate(yield* invoke(0, body), 0, [given]) : evaluate(body, 0);
}
