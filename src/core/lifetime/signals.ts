// The one owner of SIGINT, SIGTERM and SIGHUP. A listener takes away a signal's default effect, and runs only between
// turns of the event loop, so there is one only while it is both needed and able to run.
//
//   idle    Nothing is to be tidied up. A signal ends the process at once.
//   armed   A signal ends the run in order, unless the script listens for it. A second one, a second or more later,
//           abandons the cleanup. If the script is too busy to hear Ctrl-C, the guard ends it.
//   lifted  The thread is blocked. A signal ends the process at once, and the guard ends its commands.
//   lent    An interactive command has the terminal. Ctrl-C ends the run only if it has ended that command.
//
// idle → armed is for good. The other two are laid over either, and taken off again.
import {now} from '../clock';
import {emit} from '../events';
import {once} from '../once';
import {isTerminal} from '../output/console';
import {relayCtrlC} from '../processes/guard';
import {statusFor} from '../processes/status';
import {isInForeground} from '../processes/table';
import type {Signals} from '../run';
import {abandon, end} from './ending';

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A parent such as npm or timeout(1) passes on a signal that has reached the whole group already. */
const ECHO_MS = 1000;

type Listener = (signal: NodeJS.Signals) => void;

export class SignalOwner implements Signals {
  isArmed = false;
  interruptedAt = -Infinity;
  private lifted: Array<[NodeJS.Signals, Listener]> | undefined;
  private loans = 0;
  private firstAt: number | undefined;
  private orderGuard: ReturnType<typeof relayCtrlC> | undefined;
  private readonly hasTerminal = once(isInForeground);

  arm(): void {
    if (this.isArmed) return;
    this.isArmed = true;
    // First in line, so that a `once` listener is still there to be counted.
    for (const signal of ENDING_SIGNALS) process.prependListener(signal, this.receive);
    if (!isTerminal('stdin') && !isTerminal('stderr')) return;
    this.orderGuard = relayCtrlC();
    this.answerGuard();
    process.on('newListener', (event, added) => event === 'SIGINT' && added !== this.receive && this.answerGuard(1));
  }

  lift(): void {
    emit({type: 'blocking'});
    if (this.hasTerminal()) relayCtrlC();
    if (!this.lifted) setImmediate(() => this.restore()).unref();
    this.lifted ??= [];
    for (const signal of ENDING_SIGNALS) {
      if (signal === 'SIGINT' && this.loans > 0) continue;
      for (const listener of process.rawListeners(signal)) this.lifted.push([signal, listener as Listener]);
      process.removeAllListeners(signal);
    }
  }

  restore(): void {
    for (const [signal, listener] of this.lifted?.reverse() ?? []) process.prependListener(signal, listener);
    this.lifted = undefined;
  }

  lendCtrlC(): (hasDiedOfIt: boolean) => void {
    if (!this.hasTerminal()) return () => {};
    this.restore();
    this.arm();
    this.loans++;
    this.answerGuard();
    return (hasDiedOfIt) => {
      this.loans--;
      // If the thread was blocked, this drops the Ctrl-C that it has yet to hear of.
      if (this.lifted) this.lift();
      this.restore();
      this.answerGuard();
      if (hasDiedOfIt) this.receive('SIGINT');
    };
  }

  private readonly receive: Listener = (signal) => {
    this.answerGuard();
    if (signal === 'SIGINT' && this.loans > 0) return;
    if (signal === 'SIGINT') this.interruptedAt = now();
    if (listenersOfScript(signal) > 0) return;
    end({status: statusFor(signal), signal});
    if (now() - (this.firstAt ??= now()) < ECHO_MS) return;
    // Whoever insists does not want commands to take their time either.
    this.interruptedAt = -Infinity;
    abandon();
  };

  private answerGuard(comingListeners = 0): void {
    this.orderGuard?.(this.loans + comingListeners + listenersOfScript('SIGINT') > 0 ? 'spare' : 'kill');
  }
}

/** Libraries built on signal-exit listen too, and count the listeners in the same way. They decide nothing. */
function listenersOfScript(signal: NodeJS.Signals): number {
  const watchers = (globalThis as Record<symbol, {count: number} | undefined>)[Symbol.for('signal-exit emitter')];
  const olderWatchers = (process as {__signal_exit_emitter__?: {count: number}}).__signal_exit_emitter__;
  return Math.max(0, process.listenerCount(signal) - 1 - (watchers?.count ?? 0) - (olderWatchers?.count ?? 0));
}
