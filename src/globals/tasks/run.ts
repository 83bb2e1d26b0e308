// Runs the tasks that the command line names, once the top level has defined them all.
import {UsageError} from '../../core/errors/types';
import {runBranches} from '../flow/branches';
import {childScope, currentDirectory, inContext} from '../../core/scopes/context';
import {evaluate} from '../../core/steps/body';
import {say} from '../../core/scopes/say';
import {cancellable, wait} from '../../core/scopes/wait';
import {afterTopLevel, isTopLevelRunning} from '../../core/lifetime/top-level';
import {oneLine} from '../../core/output/style';
import {settings} from '../../core/run';
import type {Operation} from '../../core/operation';
import {definitions, phasesOf, planFor, type Definition} from './graph';
import {taskNamesIn} from '../../core/task-names';
import {freshnessOf} from './records';
import {newSpan} from '../../core/scopes/span';
import {emit} from '../../core/events';
import {runScope} from '../../core/scopes/run-scope';

let state: 'idle' | 'planned' | 'started' = 'idle';

export function runTasksAfterTopLevel(): void {
  if (state === 'started' || (!settings.list && !isTopLevelRunning())) {
    throw new Error('task: the top level has finished, so this task would never run. Define it at the top level.');
  }
  if (state === 'idle') afterTopLevel(runTasks);
  state = 'planned';
}

function* runTasks(): Operation<void> {
  state = 'started';
  if (settings.list) return listTasks();
  const names = taskNamesIn(process.argv.slice(2));
  // Every name is checked before anything runs.
  const plans = (names.length > 0 ? names : ['default']).map(planFor);
  const done = new Set<Definition>();
  for (const plan of plans) {
    for (const definition of done) plan.delete(definition);
    for (const phase of phasesOf(plan)) yield* phase.length > 1 ? runTogether(phase) : runTask(phase[0]!);
    for (const definition of plan.keys()) done.add(definition);
  }
}

function listTasks(): void {
  if (definitions.size === 0) throw new UsageError('The script defines no tasks.');
  const width = Math.max(...[...definitions.keys()].map((name) => name.length));
  for (const {name, description, needs} of definitions.values()) {
    const about = [description, needs.length > 0 && `(needs ${needs.join(', ')})`].filter(Boolean).join(' ');
    say(`${oneLine(`${name.padEnd(width)}  ${about}`).trimEnd()}\n`, 'stdout');
  }
}

/** Each is a branch that first waits for its needs among the others. */
function runTogether(phase: Definition[]): Operation<unknown> {
  const finishers = new Map<string, () => void>();
  const finished = new Map(phase.map(({name}) => [name, new Promise<void>((finish) => finishers.set(name, finish))]));
  function* runAfterNeeds(definition: Definition): Operation<void> {
    const needs = Promise.all(definition.needs.map((need) => finished.get(need)));
    yield* wait({suspend: () => cancellable((resolve) => void needs.then(resolve)), block: () => undefined});
    yield* runTask(definition);
    finishers.get(definition.name)!();
  }
  return runBranches(
    phase.map((definition) => ({label: definition.name, run: () => runAfterNeeds(definition)})),
    {},
  );
}

function* runTask(definition: Definition): Operation<void> {
  const {name, body, definedIn} = definition;
  const {directory, env, givenNames, defaults} = definedIn;
  const span = newSpan('task', name);
  const scope = childScope({
    span,
    directory: {path: directory.path ?? currentDirectory(), isOwn: true},
    env,
    givenNames,
    defaults,
  });
  const freshness = yield* inContext({scope}, freshnessOf(definition));
  if (freshness?.isUpToDate && !settings.force)
    return emit({type: 'skipped', span, outcome: 'skipped', reason: 'it is up to date'});
  // A run that fails may leave outputs that match no inputs.
  freshness?.forget();
  yield* runScope(scope, evaluate(body, 0));
  if (!Number(process.exitCode)) freshness?.record();
}
