// Connects the events of the process to the end of the run.
import {withDetails} from '../errors/types';
import {untidyScopes} from '../scopes/cleanup';
import {hideCancellations} from '../scopes/promise-handlers';
import {rootScope} from '../scopes/scope';
import {routeStreams} from './streams';
import {nextPoll} from '../clock';
import {runAsync} from '../operation';
import {cleanUpAll, end, fail, finishAtExit, leave} from './ending';
import {isTopLevelRunning} from './top-level';
import {once} from '../once';
import {runState} from '../run';
import {SignalOwner} from './signals';

const STUCK_STATUS = 13;
/** A loop with no step in it cannot be cancelled. This many writes to a closed pipe end it by force. */
const MOST_LOST_WRITES = 1000;

const watching = {reportsErrors: false, isCleaningUp: false, lostWrites: 0};

/** No script has been loaded: the program only borrows the commands. */
export function isPlainProgram(): boolean {
  return !(runState.host.signals instanceof SignalOwner);
}

/** Makes the process the run's own: its streams, its signals and its end. */
export const watchProcess = once((): void => {
  routeStreams();
  hideCancellations();
  process.on('beforeExit', whenIdle).on('exit', finishAtExit);
  runState.host = {signals: new SignalOwner(), writeFailed: fail, readerGone};
});

function readerGone(): void {
  end({status: 141, signal: 'SIGPIPE'});
  if (++watching.lostWrites === MOST_LOST_WRITES) leave();
}

/** From now on an uncaught error ends the run with a report, unless the script listens for it. */
export function reportUncaughtErrors(): void {
  if (watching.reportsErrors) return;
  watching.reportsErrors = true;
  // Most frames are the runtime's, and are not shown.
  Error.stackTraceLimit = Math.max(Error.stackTraceLimit, 40);
  process.on('uncaughtException', (error) => process.listenerCount('uncaughtException') > 1 || fail(error));
  process.on('unhandledRejection', (error) => {
    if (process.listenerCount('unhandledRejection') > 1) return;
    const isHeard = process.listenerCount('uncaughtException') > 1;
    if (isHeard) process.emit('uncaughtException', error as Error);
    else fail(error);
  });
}

/** Whether a listener of the script's could read an error that nothing catches. */
export function hasErrorListeners(): boolean {
  const own = watching.reportsErrors ? 2 : 0;
  return process.listenerCount('uncaughtException') + process.listenerCount('unhandledRejection') > own;
}

/** The event loop has nothing left but background jobs. */
function whenIdle(): void {
  const isEnding = runState.ending !== undefined;
  if (isEnding || watching.isCleaningUp || !rootScope.isQuiet || (watching.reportsErrors && isTopLevelRunning())) {
    const message = 'The script is waiting for a promise that can never settle: nothing is left that could resolve it.';
    fail(withDetails(new Error(message), {isBrief: true}), STUCK_STATUS);
    if (isEnding) leave();
    // Unwinding may be stuck too, and then this must be called again.
    void nextPoll();
  } else if (untidyScopes().length > 0) {
    watching.isCleaningUp = true;
    void runAsync(cleanUpAll()).finally(() => (watching.isCleaningUp = false));
    // Node calls back again only if the loop has had another turn.
    void nextPoll();
  }
}
