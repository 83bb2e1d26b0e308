import {failureIn, rootScope} from '../scopes/scope';
import {nextPoll} from '../clock';
import {runAsync, type Operation} from '../operation';
import {runState} from '../run';

const waiters = new Set<() => void>();

export function isTopLevelRunning(): boolean {
  return runState.topLevels > 0;
}

/** Runs an operation as the last part of the top level. */
export function afterTopLevel(continuation: () => Operation<void>): void {
  runState.continuations.push(continuation);
}

/** Calls back when no top level is running any more, and returns how to call that off. */
export function whenTopLevelEnds(listener: () => void): () => void {
  waiters.add(listener);
  return () => void waiters.delete(listener);
}

/** Counts from before the script's first statement, which runs before its promise exists. */
export function beginTopLevel(): void {
  runState.topLevels++;
}

export async function followTopLevel(topLevel: Promise<unknown>): Promise<unknown> {
  try {
    const value = await topLevel;
    while (runState.topLevels === 1 && runState.continuations.length > 0)
      await runAsync(runState.continuations.shift()!());
    return value;
  } catch (error) {
    throw failureIn(rootScope, error);
  } finally {
    endTopLevel();
  }
}

function endTopLevel(): void {
  if (--runState.topLevels > 0) return;
  for (const listener of [...waiters]) listener();
  waiters.clear();
  // A signal that came during the last statements would not be noticed.
  void nextPoll();
}
