// Decides whether a task's body runs. Records and the store are caches: without them, it does.
import {Cancellation} from '../../../core/errors/types';
import {emit} from '../../../core/events';
import {once} from '../../../core/once';
import type {Operation} from '../../../core/operation';
import {atEnd, runState, settings} from '../../../core/run';
import {runScope} from '../../../core/scopes/run-scope';
import type {Scope} from '../../../core/scopes/scope';
import {uniqueName} from '../../../core/scratch';
import {checkpointFor} from '../../stages/resume/checkpoint';
import {definitions, type Definition} from '../graph';
import {idOf, Inspection} from './inspection';
import {withLock} from './lock';
import type {Read} from './reads';
import {madeBy, Recording, UNFINISHED} from './recording';
import {restore} from './restore';
import {topLevelScripts} from './scripts';

const history = {
  /** What each task that has passed in this run has made. */
  made: new Map<string, string>(),
  recorded: [] as Recording[],
  /** Those whose bodies left work going on. */
  unsettled: [] as Recording[],
  hasBodyFailed: false,
};

/** A failure that came out of no body may be of work that any of them has started. */
const settleAtEnd = once(() =>
  atEnd((ending) => {
    if (!ending?.status) for (const recording of history.unsettled) recording.finish();
    else if (!ending.signal && !history.hasBodyFailed) for (const recording of history.recorded) recording.forget();
  }),
);

/** Runs the body in the task's scope, unless running it would do the same as last time. */
export function* runUnlessFresh(definition: Definition, scope: Scope, body: Operation<unknown>): Operation<void> {
  const {name, outputs} = definition;
  const keyed = keyedTasks();
  const isKeyed = keyed.has(name);
  if (keyed.size > 0) topLevelScripts();
  const inspect = (): Inspection | undefined => (isKeyed ? new Inspection(definition, scope, history.made) : undefined);
  const first = inspect();
  const checkpoint = checkpointFor({scope, body: definition.body as object});
  if (first && skipIfFresh(first)) return;
  if (checkpoint?.skip(first && (() => first.haveFilesChanged())))
    return void (first && history.made.set(name, madeLastTime(first)));

  function* run(hasWaited: boolean): Operation<void> {
    const task = hasWaited ? inspect() : first;
    if (task && ((hasWaited && skipIfFresh(task)) || skipIfRestored(task))) return;
    const reason = settings.force ? undefined : task?.reasonToRun();
    const recording = task && !settings.dryRun ? new Recording(task) : undefined;
    const running = (again?: string): Operation<unknown> => runScope(scope, body, {reason: reason || again});
    yield* watchingForFailure(checkpoint ? checkpoint.follow(running) : running());
    if (task) history.made.set(name, recording ? finish(recording, scope) : madeInDryRun(task));
  }
  const id = (): string => idOf(name, scope.surroundings.directory.path!);
  yield* outputs.length > 0 && !settings.dryRun ? withLock(id(), name, run) : run(false);
}

/** Those with inputs, and all that they need. */
function keyedTasks(): Set<string> {
  const keyed = new Set([...definitions.values()].filter(({inputs}) => inputs).map(({name}) => name));
  for (const name of keyed) for (const need of definitions.get(name)?.needs ?? []) keyed.add(need);
  return keyed;
}

function skip(task: Inspection, reads: Read[], made: string, reason: string): true {
  // For --watch: its result still rests on them.
  for (const [source] of reads) if ('path' in source || 'patterns' in source) emit({type: 'read', source});
  history.made.set(task.definition.name, made);
  emit({type: 'skipped', span: task.scope.options.span!, outcome: 'skipped', reason});
  return true;
}

function skipIfFresh(task: Inspection): boolean {
  if (settings.force || task.reasonToRun() !== undefined) return false;
  if (!settings.dryRun) task.refresh();
  return skip(task, task.record!.reads, madeLastTime(task), 'it is up to date');
}

function skipIfRestored(task: Inspection): boolean {
  const restored = task.definition.cache && task.canBeSkipped && !settings.force && !settings.dryRun && restore(task);
  return restored
    ? skip(task, restored.reads, madeBy(task, restored.outputs, restored.reads), 'it was restored from the cache')
    : false;
}

function* watchingForFailure(running: Operation<unknown>): Operation<void> {
  try {
    yield* running;
    history.hasBodyFailed ||= Boolean(Number(process.exitCode));
  } catch (error) {
    history.hasBodyFailed ||= !(error instanceof Cancellation && runState.ending?.failure);
    throw error;
  }
}

function finish(recording: Recording, scope: Scope): string {
  settleAtEnd();
  if (Number(process.exitCode)) return recording.finish(UNFINISHED);
  (scope.isQuiet ? history.recorded : history.unsettled).push(recording);
  return recording.finish(scope.isQuiet ? undefined : UNFINISHED);
}

/** One that always runs is taken to make the same again. */
function madeInDryRun(task: Inspection): string {
  return task.definition.inputs ? uniqueName() : madeLastTime(task);
}

function madeLastTime(task: Inspection): string {
  return task.record ? madeBy(task, task.outputs(), task.record.reads) : uniqueName();
}
