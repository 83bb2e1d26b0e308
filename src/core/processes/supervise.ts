// Follows one process from its start to the end of its whole tree, whether the caller suspends or blocks.
import {setMaxListeners} from 'node:events';
import {finished, type Readable, type Writable} from 'node:stream';
import {exposedScope, onCancel} from '../scopes/context';
import {warnOnce} from '../scopes/say';
import {alarm, blockingLimit, poll, wait} from '../scopes/wait';
import type {StreamName} from '../output/console';
import {blockFor, now} from '../clock';
import {isBlocking, type Operation} from '../operation';
import {hasSeenCtrlC, unguard, guard} from './guard';
import type {Guarded, StopCommand} from './reap';
import {endTree, marked, newMark} from './tree';
import {launch, type Exit, type Launch, type Launched, type Listener} from './launch';
import {launchOnWorker, relayFromWorker} from './worker/client';
import {runState} from '../run';
import {withDescriptors, isOutOfDescriptors} from '../scopes/descriptor-pool';

/** Why a process is being stopped. */
export interface Stop {
  /** Thrown once it has ended. */
  error?: unknown;
  isTimeout?: boolean;
  signal?: NodeJS.Signals;
  /** Its work is done, and only the local process is left. */
  isDone?: boolean;
}

export interface Control {
  pid?: number;
  stdin?: Writable | null;
  stop(reason: Stop, afterMs?: number): void;
  holdUntil(room: Promise<unknown>): void;
  /** Ends what is left of a job: what outlives it, as after `server &`, or all of it where `stop` cannot be awaited. */
  release(signal?: NodeJS.Signals): Operation<void>;
}

/** What a caller wants of a process, wherever it runs. */
export interface Watch {
  deadline?: number;
  signal?: AbortSignal;
  killSignal?: NodeJS.Signals;
  input?: Readable;
  /** It does not keep the script alive, and what it leaves running ends with it. */
  isJob?: boolean;
  onStart?(control: Control): void;
  onFed?: Listener['fed'];
  onOutput(stream: StreamName, bytes: Buffer, control: Control): void;
}

export interface FarSide {
  stop(signal: NodeJS.Signals): Operation<void>;
  /** The same, for when the runner has died. */
  stopCommand: StopCommand;
}

/** What to start, or how to hand the work to a process that is running already. */
export type Starter = Launch | ((listener: Listener) => Launched | undefined);

export interface Ended extends Exit {
  pid?: number;
  stop?: Stop;
}

/** A signal to the group reaches a command and the runner together. The runner's own may take this long to be noticed. */
const SIGNAL_LAG_MS = 25;
/** How long to wait for a process that KILL has not ended, such as one that runs as another user. */
const GIVE_UP_MS = 1000;

export function* supervise(spec: Starter, watch: Watch, farSide?: FarSide): Operation<Ended> {
  const run = new Supervised(watch, farSide);
  const stopListening = onCancel((cancellation) => run.stop({error: cancellation}));
  const abort = (): void => run.stop({error: watch.signal!.reason});
  // One signal may serve hundreds of commands.
  if (watch.signal) setMaxListeners(0, watch.signal);
  watch.signal?.addEventListener('abort', abort);
  if (watch.signal?.aborted) abort();
  try {
    return yield* run.toEnd(spec);
  } finally {
    stopListening();
    watch.signal?.removeEventListener('abort', abort);
  }
}

class Supervised implements Control {
  pid: number | undefined;
  private readonly guarded: Guarded & Required<Pick<Guarded, 'tree'>>;
  private launched: Launched | undefined;
  private exit: Exit | undefined;
  private reason: Stop | undefined;
  private planned: {reason: Stop; time: number};
  private startedAt = 0;
  private hasExited = false;
  private hasEndedTree = false;
  private readonly isOnWorker = isBlocking();
  private wake = (): void => {};

  constructor(
    private readonly watch: Watch,
    private readonly farSide?: FarSide,
  ) {
    this.guarded = {tree: {mark: newMark()}, signal: watch.killSignal, stopCommand: farSide?.stopCommand};
    this.planned = {reason: {isTimeout: true}, time: watch.deadline ?? Infinity};
  }

  get stdin(): Writable | null | undefined {
    return this.launched?.stdin;
  }

  stop(reason: Stop, afterMs?: number): void {
    if (afterMs === undefined) this.reason ??= reason;
    else this.planned = {reason, time: now() + afterMs};
    this.wake();
  }

  holdUntil(room: Promise<unknown>): void {
    this.launched?.holdUntil(room);
  }

  *toEnd(spec: Starter): Operation<Ended> {
    try {
      // A job may never end, so nothing can wait for its descriptors.
      const askedAt = now();
      yield* this.watch.isJob ? this.untilExitOrStop(spec) : withDescriptors(() => this.untilExitOrStop(spec, askedAt));
      const diedOfSignal = this.exit?.signal || this.exit?.code === 130 || (this.farSide && this.exit?.code !== 0);
      if (diedOfSignal && !this.reason && !isBlocking()) yield* this.nap(now() + SIGNAL_LAG_MS);
      if (this.reason) yield* this.endAll(this.reason);
    } finally {
      if (!this.watch.isJob || this.reason) unguard(this.guarded);
    }
    if (this.reason && 'error' in this.reason) throw this.reason.error;
    return {code: null, signal: 'SIGKILL', ...this.exit, pid: this.pid, stop: this.reason};
  }

  private *untilExitOrStop(spec: Starter, askedAt = now()): Operation<void> {
    if (this.reason) return void (this.exit = {code: null, signal: 'SIGTERM'});
    // The wait for descriptors is not the command's time.
    if (this.planned.reason.isTimeout) this.planned.time = (this.watch.deadline ?? Infinity) + now() - askedAt;
    this.start(spec);
    this.startedAt = now();
    while (!this.exit && !this.shouldStop()) {
      yield* this.nap(blockingLimit(this.planned.time));
      // If something else has blocked the thread, the command may have ended in good time.
      if (!this.exit && now() >= this.planned.time) yield* poll();
    }
    const failure = this.exit?.failure;
    if (!isOutOfDescriptors(failure) || this.reason) return;
    this.exit = undefined;
    const message = `Cannot start a process: too many files are open. Close some, or raise the limit with ulimit -n.`;
    throw Object.assign(new Error(message), {code: failure!.code});
  }

  private start(spec: Starter): void {
    const {guarded, watch} = this;
    const listener: Listener = {
      started: (pid) => {
        this.pid = guarded.tree.pid = pid;
        guard(guarded);
      },
      output: (stream, bytes) => {
        try {
          watch.onOutput(stream, bytes, this);
        } catch (error) {
          this.stop({error});
        }
      },
      fed: (bytes) => watch.onFed?.(bytes),
      exited: () => {
        this.hasExited = true;
        guarded.tree.pid = undefined;
        // A job stays on the list, where its id must not outlast it.
        if (watch.isJob && !this.hasEndedTree) guard(guarded);
      },
      ended: (exit) => {
        this.exit = exit;
        this.wake();
      },
    };
    if (typeof spec === 'object') marked(spec.options.env!, guarded.tree.mark);
    runState.host.signals[this.isOnWorker ? 'lift' : 'arm']();
    guard(guarded);
    this.launched =
      typeof spec === 'function' ? spec(listener) : (this.isOnWorker ? launchOnWorker : launch)(spec, listener);
    // Thousands may fail at once for lack of descriptors, and the guard's list is written whole at each change.
    if (typeof spec === 'object' && this.pid === undefined) unguard(guarded);
    if (watch.isJob) this.launched?.setKeepsAlive(false);
    if (watch.input && this.stdin) this.feed(watch.input, this.stdin);
    watch.onStart?.(this);
  }

  /** A command whose input breaks off is stopped, or it would take a part for the whole. */
  private feed(input: Readable, stdin: Writable): void {
    const stopWatching = finished(input, {writable: false}, (error) => error && this.stop({error}));
    input.pipe(stdin).on('close', stopWatching);
  }

  *release(signal?: NodeJS.Signals): Operation<void> {
    if (!this.hasEndedTree) yield* this.endAll({signal});
  }

  private shouldStop(): boolean {
    // Looking is what makes a scope notice its deadline while this thread blocks.
    void exposedScope()?.cancellation;
    if (now() >= this.planned.time && !this.hasExited) this.reason ??= this.planned.reason;
    return this.reason !== undefined;
  }

  private *endAll({signal = this.watch.killSignal ?? 'SIGTERM', isDone}: Stop): Operation<void> {
    if (!isDone && this.farSide) yield* this.farSide.stop(signal);
    const {startedAt} = this;
    const nap = (milliseconds: number): Operation<void> => this.nap(now() + milliseconds, true);
    yield* endTree(this.guarded.tree, {signal, isInterrupted: hasSeenCtrlC(startedAt), startedAt, nap, warn: warnOnce});
    // While this thread blocks, only the worker can bring news.
    const limit = isBlocking() === this.isOnWorker ? now() + GIVE_UP_MS : 0;
    while (!this.exit && now() < limit) yield* this.nap(limit, true);
    this.launched?.setKeepsAlive(false);
    this.hasEndedTree = true;
    unguard(this.guarded);
  }

  /** Waits until something happens, or the time has come. */
  private nap(time: number, keepsAlive = !this.watch.isJob): Operation<void> {
    return wait({
      block: () => (this.isOnWorker ? relayFromWorker(time) : blockFor(time - now())),
      suspend: () =>
        new Promise<void>((resolve) => {
          const callOff = time < Infinity ? alarm(time, resolve, keepsAlive) : undefined;
          this.wake = (): void => {
            callOff?.();
            resolve();
          };
        }),
    });
  }
}
