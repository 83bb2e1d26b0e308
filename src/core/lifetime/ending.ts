// Every end of a run comes through here: cancel, let it unwind, report, clean up, and leave.
import {check, rule} from '../errors/options';
import {Cancellation, statusOf} from '../errors/types';
import {closeBranchOutlets} from '../../globals/flow/branches';
import {cleanUp, untidyScopes} from '../scopes/cleanup';
import {inContext, shielded} from '../scopes/context';
import {unwind} from '../scopes/interrupt';
import {reportError} from '../scopes/say';
import {rootScope} from '../scopes/scope';
import {isAtLineStart, showStatus} from '../output/console';
import {backlog} from '../output/copies';
import {rootOutlet} from '../output/outlet';
import {IS_WINDOWS} from '../../platform';
import {immediately, runAsync, runBlocking, type Operation} from '../operation';

export interface Ending {
  status: number;
  /** The process dies of this, so that its parent sees what happened. */
  signal?: NodeJS.Signals;
  failure?: {error: unknown};
}

type Finale = (ending: Ending | undefined) => void;

let ending: Ending | undefined;
let isReported = false;
const finales: Finale[] = [];
const emergencyStops: Array<() => void> = [];

export function currentEnding(): Ending | undefined {
  return ending;
}

/** Runs after all cleanup, at every kind of end. It cannot wait. */
export function atEnd(finale: Finale): void {
  finales.push(finale);
}

/** Runs before cleanup, when the process exits without having unwound. */
export function atSuddenExit(stop: () => void): void {
  emergencyStops.push(stop);
}

export function signalNumber(signal: NodeJS.Signals): number {
  return process.getBuiltinModule('node:os').constants.signals[signal];
}

/** As a shell gives it for a process that the signal has ended. */
export function statusFor(signal: NodeJS.Signals): number {
  return 128 + signalNumber(signal);
}

/** The first ending decides the status. */
export function end(how: Ending): Cancellation {
  if (!ending) {
    ending = how;
    void runAsync(atRoot(windDown()));
  }
  return rootScope.cancel();
}

export function fail(error: unknown, status = statusOf(error)): void {
  if (error instanceof Cancellation) return;
  if (!ending) return void end({status, failure: {error}});
  if (error === ending.failure?.error) return;
  // A clean `exit(0)` does not make up for what goes wrong after it.
  if (ending.status === 0) ending.status = status;
  reportFailure();
  reportError(error, 'Cleanup failed too:\n');
}

const STATUS = rule('a whole number from 0 to 255', (code) => Number.isInteger(code) && (code as number) >>> 8 === 0);

export function exit(code: number = Number(process.exitCode ?? 0)): never {
  check('exit: the status', code, STATUS);
  throw end({status: code});
}

function atRoot<T>(operation: Operation<T>): Operation<T> {
  return inContext({scope: rootScope}, operation);
}

function* windDown(): Operation<void> {
  yield unwind(rootScope);
  reportFailure();
  yield* cleanUpAll();
  runFinales();
  yield Promise.resolve(backlog(true));
  leave();
}

function reportFailure(): void {
  if (isReported || !ending?.failure) return;
  isReported = true;
  reportError(ending.failure.error, isAtLineStart() ? '' : '\n');
}

export function* cleanUpAll(): Operation<void> {
  for (const scope of untidyScopes()) {
    try {
      yield* cleanUp(scope, scope !== rootScope || (ending?.status ?? 0) !== 0);
    } catch (error) {
      fail(error);
    }
  }
}

function runFinales(): void {
  for (const finale of finales.splice(0)) {
    try {
      finale(ending);
    } catch (error) {
      fail(error);
    }
  }
}

/** Ends the process now, with what the ending has decided. */
export function leave(): never {
  const {status, signal} = ending!;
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
  const hadEnding = ending !== undefined;
  for (const stop of emergencyStops) stop();
  const finish = function* (): Operation<void> {
    showStatus('');
    closeBranchOutlets();
    reportFailure();
    yield* cleanUpAll();
    runFinales();
    reportFailure();
  };
  const isIdle = !hadEnding && rootScope.isQuiet && finales.length === 0 && untidyScopes().length === 0;
  if (!isIdle) {
    ending ??= {status};
    runBlocking(atRoot(finish()));
    if (status === 0 && (!hadEnding || ending.signal === 'SIGPIPE')) process.exitCode = ending.status;
  }
  rootOutlet.close();
}
