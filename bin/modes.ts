// The flags that change what a run does.
import {mkdirSync, writeFileSync} from 'node:fs';
import {dirname, resolve} from 'node:path';
import {shortPath} from '../src/core/errors/place';
import {UsageError} from '../src/core/errors/types';
import {isOnlyShown} from '../src/core/output/dry-run';
import {atEnd, settings} from '../src/core/run';
import {renderTrace, traceReporter, type Trace} from '../src/reporters/trace';
import {runTasksAfterTopLevel} from '../src/globals/tasks/run';
import {inspectWithImports} from './inspections';
import type {Script} from './script';
import {listen} from '../src/core/events';

export function traceTo(given: string): void {
  const file = resolve(given);
  const trace: Trace = new Map();
  const write = (): void => writeFileSync(file, renderTrace(trace));
  listen(traceReporter(trace));
  try {
    // Better to know now than after the whole run.
    mkdirSync(dirname(file), {recursive: true});
    write();
  } catch (error) {
    throw new UsageError(`Cannot write the trace to ${given}: ${(error as Error).message}`);
  }
  atEnd(write);
}

export function beginDryRun(): void {
  settings.dryRun = true;
  isOnlyShown(() => 'Steps change nothing. Direct use of node:fs or child_process is outside the dry run, and does.');
  const caution = 'No step has made files or given output. If the failure comes from that, a real run may not have it.';
  atEnd(
    (ending) => void (ending?.failure && !(ending.failure.error instanceof UsageError) && isOnlyShown(() => caution)),
  );
}

function mayDefineTasks(script: Script): boolean {
  // This spares most task files the loading of the compiler.
  if (/^task\(/m.test(script.source)) return true;
  return [...inspectWithImports(script).values()].some((inspection) => inspection.mayDefineTasks);
}

export function onlyListTasks(script: Script): void {
  // Only running the top level defines the tasks. A script that cannot have any must not be run for nothing.
  if (!mayDefineTasks(script)) throw new UsageError(`${shortPath(script.name)} defines no tasks.`);
  settings.list = true;
  runTasksAfterTopLevel();
}
