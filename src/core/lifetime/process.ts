// Connects the events of the process to the end of the run.
import {withDetails} from '../errors/types';
import {untidyScopes} from '../scopes/cleanup';
import {hideCancellations} from '../scopes/promise-handlers';
import {rootScope} from '../scopes/scope';
import {interruption, onEndingSignal} from './signals';
import {routeStreams} from './streams';
import {onReaderGone, onWriteFailure} from '../output/console';
import {nextPoll, now} from '../clock';
import {runAsync} from '../operation';
import {abandon, cleanUpAll, currentEnding, end, fail, finishAtExit, leave, statusFor} from './ending';
import {isTopLevelRunning} from './top-level';

const STUCK_STATUS = 13;
/** A loop with no step in it cannot be cancelled. This many writes to a closed pipe end it by force. */
const MOST_LOST_WRITES = 1000;
/** A parent such as npm or timeout(1) passes on a signal that has reached the whole group already. */
const ECHO_MS = 1000;

let isWatching = false;
let reportsErrors = false;
let isCleaningUp = false;

export function watchProcess(): void {
  if (isWatching) return;
  isWatching = true;
  routeStreams();
  hideCancellations();
  process.on('beforeExit', whenIdle).on('exit', finishAtExit);
  let firstSignalAt: number | undefined;
  onEndingSignal((signal) => {
    end({status: statusFor(signal), signal});
    if (now() - (firstSignalAt ??= now()) < ECHO_MS) return;
    // Whoever insists does not want commands to take their time either.
    interruption.time = -Infinity;
    abandon();
  });
  onWriteFailure(fail);
  let lostWrites = 0;
  onReaderGone(() => {
    end({status: 141, signal: 'SIGPIPE'});
    if (++lostWrites === MOST_LOST_WRITES) leave();
  });
}

/** From now on an uncaught error ends the run with a report, unless the script listens for it. */
export function reportUncaughtErrors(): void {
  if (reportsErrors) return;
  reportsErrors = true;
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
  const own = reportsErrors ? 2 : 0;
  return process.listenerCount('uncaughtException') + process.listenerCount('unhandledRejection') > own;
}

/** The event loop has nothing left but background jobs. */
function whenIdle(): void {
  const isEnding = currentEnding() !== undefined;
  if (isEnding || isCleaningUp || !rootScope.isQuiet || (reportsErrors && isTopLevelRunning())) {
    const message = 'The script is waiting for a promise that can never settle: nothing is left that could resolve it.';
    fail(withDetails(new Error(message), {isBrief: true}), STUCK_STATUS);
    if (isEnding) leave();
  } else if (untidyScopes().length > 0) {
    isCleaningUp = true;
    void runAsync(cleanUpAll()).finally(() => (isCleaningUp = false));
    // Node calls back again only if the loop has had another turn.
    void nextPoll();
  }
}
