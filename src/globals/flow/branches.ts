// Runs branches side by side, for `parallel` and for tasks.
import {Cancellation, withDetails} from '../../core/errors/types';
import {isBlocking, runAsync, type Operation} from '../../core/operation';
import {childScope, currentDirectory, surroundings, throwIfCancelled} from '../../core/scopes/context';
import {runScope} from '../../core/scopes/run-scope';
import {rootScope, Scope} from '../../core/scopes/scope';
import {takeOverStreams} from '../../core/lifetime/streams';
import {newSpan} from '../../core/scopes/span';
import {BranchOutlets} from '../../core/output/branch-outlets';
import {emit} from '../../core/events';

export interface ParallelOptions {
  /** How many branches run at once. By default, all. */
  concurrency?: number;
  /** With `false`, a failure does not cancel the other branches, and an `AggregateError` is thrown at the end. */
  failFast?: boolean;
  /** With `'group'`, the output of each branch is shown in one piece when it ends. */
  output?: 'lines' | 'group';
}

export interface Branch {
  label?: string;
  /** It waits for the turn of a task, and runs that. */
  holdsTask?: boolean;
  run(): Operation<unknown>;
}

export function* runBranches(branches: Branch[], options: ParallelOptions): Operation<unknown[]> {
  const {concurrency = Infinity, failFast = true, output} = options;
  const group = childScope({isTransparent: true, hasStdin: false});
  const path = currentDirectory();
  const labels = branches.map(({label}) => label);
  const outlets = new BranchOutlets(surroundings().outlet, labels, output === 'group');
  const hasSiblings = surroundings().hasSiblings || (branches.length > 1 && concurrency > 1);
  const results: unknown[] = new Array(branches.length);
  const failures = new Map<number, unknown>();
  let started = 0;
  takeOverStreams();

  function fail(index: number, error: unknown): void {
    // In cleanup, `exit` has no other way to reach the group.
    if (error instanceof Cancellation && rootScope.cancellation) group.cancel(error);
    if (error instanceof Cancellation || failures.has(index)) return;
    failures.set(index, error);
    if (failFast) group.cancel();
  }

  /** The others are cancelled at once, not after this branch's cleanup. */
  function* failEarly(index: number): Operation<unknown> {
    try {
      return yield* branches[index]!.run();
    } catch (error) {
      fail(index, error);
      throw error;
    }
  }

  function* runBranch({label, holdsTask}: Branch, index: number): Operation<void> {
    if (group.cancellation) return;
    const span = newSpan('branch', label ?? `branch ${index + 1}`);
    span.position = index;
    span.isUnnamed = holdsTask || label === undefined;
    try {
      results[index] = yield* outlets.use(index, (outlet) =>
        runScope(new Scope(group, {directory: {path, isOwn: true}, outlet, hasSiblings, span}), failEarly(index)),
      );
    } catch (error) {
      fail(index, error);
    }
  }

  function* runLane(): Operation<void> {
    while (started < branches.length) yield* runBranch(branches[started]!, started++);
  }

  function* runAll(): Operation<unknown[]> {
    if (isBlocking()) {
      yield* runLane();
    } else {
      // Each lane takes the next branch when it is free, so one that has not started costs nothing.
      const lanes = Array.from({length: Math.min(concurrency, branches.length)}, () => runAsync(runLane()));
      yield Promise.all(lanes);
    }
    if (failures.size > 0) throw failureOf(failures, failFast, branches.length);
    throwIfCancelled();
    return results;
  }

  return yield* runScope(group, runAll());
}

function failureOf(failures: Map<number, unknown>, failFast: boolean, total: number): unknown {
  // When all have run, the order of the arguments makes the result the same each time.
  const [first, ...later] = (failFast ? [...failures] : [...failures].sort(([a], [b]) => a - b)).map(
    ([, error]) => error,
  );
  if (failFast) {
    for (const error of new Set(later)) if (error !== first) emit({type: 'failure', error, of: 'branch'});
    return first;
  }
  const error = new AggregateError([first, ...later], `${failures.size} of ${total} branches failed`);
  return withDetails(Object.assign(error, {code: (first as {code?: unknown} | undefined)?.code}), {statusFrom: first});
}
