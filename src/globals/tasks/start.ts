// The two ways in which tasks start: from the command line once the top level has defined them all, and by `task.run`.
import {UsageError} from '../../core/errors/types';
import type {Span} from '../../core/events';
import {afterTopLevel, isTopLevelRunning} from '../../core/lifetime/top-level';
import type {Operation} from '../../core/operation';
import {settings} from '../../core/run';
import {surroundings} from '../../core/scopes/context';
import {say} from '../../core/scopes/say';
import {definitions, planFor, type Definition, type Plan} from './graph';
import {helpFor, listOfTasks} from './listing';
import {giveArguments, namedTasks} from './named';
import {Schedule} from './schedule';

const tasks = {state: 'idle' as 'idle' | 'planned' | 'started', schedule: new Schedule()};

tasks.schedule.slots.limit = settings.jobs ?? Infinity;

export const jobLimit = {
  get: (): number => tasks.schedule.slots.limit,
  /** The command line has the last word. */
  set: (limit: number): void => void (tasks.schedule.slots.limit = settings.jobs ?? limit),
};

export function runTasksAfterTopLevel(): void {
  if (tasks.state === 'started' || (!settings.list && !isTopLevelRunning())) {
    throw new Error('task: the top level has finished, so this task would never run. Define it at the top level.');
  }
  if (tasks.state === 'idle') afterTopLevel(runNamedTasks);
  tasks.state = 'planned';
}

function* runNamedTasks(): Operation<void> {
  tasks.state = 'started';
  if (definitions.size === 0) throw new UsageError('The script defines no tasks.');
  if (settings.list) return say(listOfTasks(), 'stdout');
  const named = namedTasks();
  if (settings.help) return say(helpFor(named.map(({definition}) => definition)), 'stdout');
  for (const {definition, words} of named) if (words) giveArguments(definition, words);
  const names = named.map(({definition}) => definition.name);
  // A top level that has run tasks itself needs no default.
  if (names.length === 0 && (definitions.has('default') || tasks.schedule.isEmpty)) names.push('default');
  // Every name and argument is checked before anything runs.
  const plans = names.map(checkedPlanFor);
  try {
    yield* tasks.schedule.run(plans);
  } finally {
    tasks.schedule.reportNotRun();
  }
}

export function* runByName(name: string): Operation<void> {
  if (settings.list || settings.help) return;
  const plan = checkedPlanFor(name);
  const caller = taskRound(surroundings().span);
  yield* caller ? tasks.schedule.runFor(caller, plan) : tasks.schedule.run([plan]);
}

function checkedPlanFor(name: string): Plan {
  const plan = planFor(name);
  for (const definition of plan.keys()) giveArguments(definition);
  return plan;
}

function taskRound(span: Span | undefined): Definition | undefined {
  return span && (span.kind === 'task' ? definitions.get(span.name) : taskRound(span.parent));
}
