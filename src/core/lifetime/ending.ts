// Every end of a run comes through here: cancel, let it unwind, report, clean up, and leave.
import {Cancellation, statusOf} from '../errors/types';
import {cleanUp, untidyScopes} from '../scopes/cleanup';
import {inContext, shielded} from '../scopes/context';
import {unwind} from '../scopes/interrupt';
import {rootScope} from '../scopes/scope';
import {backlog} from '../output/copies';
import {rootOutlet, openOutlets} from '../output/outlet';
import {IS_WINDOWS} from '../../platform';
import {immediately, runAsync, runBlocking, type Operation} from '../operation';
import {runState, type Ending} from '../run';
import {emit} from '../events';

/** The first ending decides the status. */
export function end(how: Ending): Cancellation {
  if (!runState.ending) {
    runState.ending = how;
    void runAsync(atRoot(windDown()));
  }
  return rootScope.cancel();
}

export function fail(error: unknown, status = statusOf(error)): void {
  if (error instanceof Cancellation) return;
  const {ending} = runState;
  if (!ending) return void end({status, failure: {error}});
  if (error === ending.failure?.error) return;
  // A clean `exit(0)` does not make up for what goes wrong after it.
  if (ending.status === 0) ending.status = status;
  reportFailure();
  emit({type: 'failure', error, of: 'cleanup'});
}

function atRoot<T>(operation: Operation<T>): Operation<T> {
  return inContext({scope: rootScope}, operation);
}

function* windDown(): Operation<void> {
  yield unwind(rootScope);
  reportFailure();
  yield* cleanUpAll();
  runEndHooks();
  yield Promise.resolve(backlog(true));
  leave();
}

function reportFailure(): void {
  const failure = runState.ending?.failure;
  if (runState.isFailureReported || !failure) return;
  runState.isFailureReported = true;
  emit({type: 'failure', error: failure.error, of: 'run'});
}

export function* cleanUpAll(): Operation<void> {
  for (const scope of untidyScopes()) {
    try {
      yield* cleanUp(scope, scope !== rootScope || (runState.ending?.status ?? 0) !== 0);
    } catch (error) {
      fail(error);
    }
  }
}

function runEndHooks(): void {
  // A hook may add another.
  for (let hook; (hook = runState.endHooks.shift());) {
    try {
      hook(runState.ending);
    } catch (error) {
      fail(error);
    }
  }
}

/** Ends the process now, with what the ending has decided. */
export function leave(): never {
  const {status, signal} = runState.ending!;
  // Windows has no death by signal. The exit status says the same.
  if (signal && !IS_WINDOWS) process.once('exit', () => dieOf(signal));
  // The script's own listeners can still run steps.
  return runBlocking(shielded(immediately(() => process.exit(status))));
}

/** The same, without the cleanup that is left. */
export function abandon(): never {
  for (const scope of untidyScopes()) scope.deferred.length = 0;
  leave();
}

function dieOf(signal: NodeJS.Signals): void {
  // Node ignores SIGPIPE. Removing a signal's last listener brings back its default effect.
  process.on(signal, () => {}).removeAllListeners(signal);
  process.kill(process.pid, signal);
}

/** `process.exit` leaves no event loop, so what is left to do blocks. */
export function finishAtExit(status: number): void {
  const hadEnding = runState.ending !== undefined;
  for (const stop of runState.emergencyStops) stop();
  const finish = function* (): Operation<void> {
    for (const outlet of [...openOutlets].reverse()) outlet.close();
    reportFailure();
    yield* cleanUpAll();
    runEndHooks();
  };
  const isIdle = !hadEnding && rootScope.isQuiet && runState.endHooks.length === 0 && untidyScopes().length === 0;
  if (!isIdle) {
    const ending = (runState.ending ??= {status});
    runBlocking(atRoot(finish()));
    if (status === 0 && (!hadEnding || ending.signal === 'SIGPIPE')) process.exitCode = ending.status;
  }
  runState.hasFinished = true;
  rootOutlet.close();
}
