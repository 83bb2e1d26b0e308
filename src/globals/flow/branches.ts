// Runs branches side by side, for `parallel` and for tasks.
import pLimit from 'p-limit';
import {Cancellation, withDetails} from '../../core/errors/types';
import {Group} from '../../core/output/group';
import {BranchLines, SharedLines} from '../../core/output/branch-lines';
import {Outlet} from '../../core/output/outlet';
import {oneLine, paint, type Style} from '../../core/output/style';
import {beginSpan} from '../../reporters/trace';
import {isBlocking, runAsync, type Operation} from '../../core/operation';
import {childScope, currentDirectory, surroundings, throwIfCancelled} from '../../core/scopes/context';
import {runScope} from '../../core/scopes/run-scope';
import {reportError} from '../../core/scopes/say';
import {rootScope, Scope} from '../../core/scopes/scope';
import {takeOverStreams} from '../../core/lifetime/streams';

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
  run(): Operation<unknown>;
}

const LABEL_STYLES: Style[] = ['cyan', 'magenta', 'blue', 'yellow', 'green'];
const openOutlets = new Set<Outlet>();

/** For an exit in the middle of a branch. */
export function closeBranchOutlets(): void {
  for (const outlet of [...openOutlets].reverse()) outlet.close();
}

/** Runs an operation with an outlet that keeps its lines apart from those of its siblings. */
function* withBranchOutlet<T>(
  shared: SharedLines,
  {label, index, isGrouped}: {label?: string; index: number; isGrouped?: boolean},
  run: (outlet: Outlet) => Operation<T>,
): Operation<T> {
  const style = LABEL_STYLES[index % LABEL_STYLES.length]!;
  const prefix = (stream: 'stdout' | 'stderr'): string =>
    label === undefined ? '' : `${paint(style, `[${oneLine(label)}]`, stream)} `;
  const lines = new BranchLines(shared, {stdout: prefix('stdout'), stderr: prefix('stderr')});
  const outlet = new Outlet(isGrouped ? new Group(lines) : lines);
  takeOverStreams();
  openOutlets.add(outlet);
  try {
    return yield* run(outlet);
  } finally {
    openOutlets.delete(outlet);
    outlet.close();
  }
}

export function* runBranches(branches: Branch[], options: ParallelOptions): Operation<unknown[]> {
  const {concurrency = Infinity, failFast = true, output} = options;
  const group = childScope({isTransparent: true, hasStdin: false});
  const path = currentDirectory();
  const shared = new SharedLines(surroundings().outlet);
  const hasSiblings = surroundings().hasSiblings || (branches.length > 1 && concurrency > 1);
  const results: unknown[] = new Array(branches.length);
  const failures = new Map<number, unknown>();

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

  function* runBranch({label}: Branch, index: number): Operation<void> {
    if (group.cancellation) return;
    const endSpan = beginSpan('branch', label ?? `branch ${index + 1}`);
    try {
      results[index] = yield* withBranchOutlet(shared, {label, index, isGrouped: output === 'group'}, (outlet) =>
        runScope(new Scope(group, {directory: {path, isOwn: true}, outlet, hasSiblings}), failEarly(index)),
      );
    } catch (error) {
      fail(index, error);
    }
    endSpan();
  }

  function* runAll(): Operation<unknown[]> {
    if (isBlocking()) {
      for (const [index, branch] of branches.entries()) yield* runBranch(branch, index);
    } else {
      const start = (branch: Branch, index: number): Promise<void> => runAsync(runBranch(branch, index));
      yield concurrency < branches.length ? pLimit(concurrency).map(branches, start) : Promise.all(branches.map(start));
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
    for (const error of new Set(later)) if (error !== first) reportError(error, 'Another branch failed too:\n');
    return first;
  }
  const error = new AggregateError([first, ...later], `${failures.size} of ${total} branches failed`);
  return withDetails(Object.assign(error, {code: (first as {code?: unknown} | undefined)?.code}), {statusFrom: first});
}
