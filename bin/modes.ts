// The flags that change what a run does.
import {mkdirSync, writeFileSync} from 'node:fs';
import {dirname, resolve} from 'node:path';
import {shortPath} from '../src/core/errors/place';
import {UsageError} from '../src/core/errors/types';
import {isOnlyShown} from '../src/core/output/dry-run';
import {atEnd} from '../src/core/run';
import {renderTrace, traceReporter, type Trace} from '../src/reporters/trace';
import {mayDefineTasks, outlineOf} from './outline';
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
  isOnlyShown(() => 'Steps change nothing. Direct use of node:fs or child_process is outside the dry run, and does.');
  const caution = 'No step has made files or given output. If the failure comes from that, a real run may not have it.';
  atEnd(
    (ending) => void (ending?.failure && !(ending.failure.error instanceof UsageError) && isOnlyShown(() => caution)),
  );
}

export function useShell(given: string): void {
  const {
    findProgram,
  }: typeof import('../src/core/processes/search-path') = require('../src/core/processes/search-path');
  const {sh}: typeof import('../src/globals/commands') = require('../src/globals/commands');
  if (!findProgram(given, process.env.PATH ?? '', process.cwd()))
    throw new UsageError(`--shell: there is no program ${given}.`);
  // The script may leave this folder.
  sh.shell = /[\\/]/.test(given) ? resolve(given) : given;
}

export function onlyListTasks(script: Script): void {
  // Only running the top level defines the tasks. A script that cannot have any must not be run for nothing.
  if (!/^task\(/m.test(script.source) && !mayDefineTasks(outlineOf(script)))
    throw new UsageError(`${shortPath(script.name)} defines no tasks.`);
  const {runTasksAfterTopLevel}: typeof import('../src/globals/tasks/start') = require('../src/globals/tasks/start');
  runTasksAfterTopLevel();
}
