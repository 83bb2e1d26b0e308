// The process behind a job. It runs in a scope of its own, which lasts until its owner releases it.
import {addScriptFrames, captureStack, placeOf} from '../../../core/errors/place';
import {Cancellation} from '../../../core/errors/types';
import {addResource} from '../../../core/scopes/cleanup';
import {childScope, currentContext, inContext} from '../../../core/scopes/context';
import {warnOnce} from '../../../core/scopes/say';
import {cancellable, keepAlive, needsEventLoop, wait} from '../../../core/scopes/wait';
import {isPlainProgram} from '../../../core/lifetime/process';
import {isTopLevelRunning, whenTopLevelEnds} from '../../../core/lifetime/top-level';
import {STREAMS, type StreamName} from '../../../core/output/console';
import {messageOf} from '../../../core/errors/message';
import {isBlocking, runAsync, type Operation} from '../../../core/operation';
import {Capture} from '../capture';
import {failureOf} from '../failure';
import type {AnyResult} from '../options';
import type {JobLink, Request} from '../request';
import type {Control} from '../../../core/processes/supervise';
import {runState} from '../../../core/run';

/** How much of each stream is kept for readers that come late. */
const KEPT_BYTES = 32 << 20;

export interface Follower {
  output?(stream: StreamName, bytes: Buffer, control?: Control): void;
  started?(): void;
  ended(): void;
}

export class Background implements JobLink {
  readonly capture: Capture;
  control: Control | undefined;
  outcome: {result: AnyResult} | {error: unknown} | undefined;
  isPipedOn = false;
  /** The script has taken its stdin, and so is the one to close it. */
  isWrittenTo = false;
  /** The script has asked how it ended, or has stopped it. */
  isHeeded = false;
  private hasBeenStopped = false;
  private readonly followers = new Set<Follower>();
  private readonly scope = childScope({isDetached: true, isBackground: true, isTransparent: true, hasSiblings: false});
  private readonly origin = captureStack();

  constructor(readonly request: Request) {
    const limit = request.options.maxBuffer ?? KEPT_BYTES;
    this.capture = new Capture({stdout: limit, stderr: limit});
  }

  /** Where a step blocks, a job is stopped before its outcome can be heard. */
  get isRunning(): boolean {
    return !this.outcome && !this.hasBeenStopped;
  }

  *start(run: (request: Request) => Operation<AnyResult>): Operation<void> {
    if (isBlocking()) throw needsEventLoop('A job');
    addResource(Object.assign(() => this.release(), {isRunning: () => !this.outcome}));
    const context = {scope: this.scope, inside: currentContext().inside};
    runAsync(inContext(context, run({...this.request, job: this}))).then(
      (result) => this.finish({result}),
      (error: unknown) => this.finish({error: addScriptFrames(error, this.origin)}),
    );
    if (!this.control) yield* this.until((done) => ({started: done, ended: done}));
  }

  /** The top level, or a plain program, may go on to await an event of one of the job's streams. */
  outlastTopLevel(): void {
    if (!isTopLevelRunning() && !isPlainProgram()) return;
    const letGo = keepAlive();
    const callOff = whenTopLevelEnds(letGo);
    this.follow({ended: () => (letGo(), callOff())});
  }

  readonly onStart = (control: Control): void => {
    this.control = control;
    for (const follower of this.followers) follower.started?.();
  };

  readonly onOutput = (stream: StreamName, bytes: Buffer, control?: Control): void => {
    for (const follower of this.followers) follower.output?.(stream, bytes, control);
  };

  /** Tells the follower all that has happened and will. Returns how to stop following. */
  follow(follower: Follower): () => void {
    for (const stream of STREAMS) for (const bytes of this.capture.bytesOf(stream)) follower.output?.(stream, bytes);
    if (this.outcome) follower.ended();
    else this.followers.add(follower);
    return () => void this.followers.delete(follower);
  }

  /** Waits until a follower says that it is done. */
  until<T = void>(followerFor: (done: (value: T) => void) => Follower): Operation<T> {
    return wait({
      block(): never {
        throw needsEventLoop('Waiting for a job');
      },
      suspend: () =>
        cancellable<T>((resolve) => {
          const tidyUps = [keepAlive(), this.follow(followerFor(resolve))];
          return () => tidyUps.forEach((tidyUp) => tidyUp());
        }),
    });
  }

  /** For when the script can only wait from here on, so that a job which reads is not left waiting too. */
  closeUnusedStdin(): void {
    if (!this.isWrittenTo && this.request.options.input === undefined) this.control?.stdin?.end();
  }

  *result(): Operation<AnyResult> {
    this.isHeeded = true;
    if (!this.outcome) yield* this.until((done) => ({ended: done}));
    if ('error' in this.outcome!) throw this.outcome.error;
    return this.outcome!.result;
  }

  *stop(signal?: NodeJS.Signals): Operation<void> {
    this.isHeeded = true;
    if (this.control) this.control.stop({signal});
    else this.scope.cancel();
    if (!this.outcome && !isBlocking()) yield* this.until((done) => ({ended: done}));
    if (this.control) yield* this.control.release(signal);
    this.hasBeenStopped = true;
  }

  private *release(): Operation<void> {
    // At a sudden exit there is no event loop, and the job has been ended with every other command.
    if (isBlocking()) return;
    if (!this.isHeeded && this.outcome && !runState.ending?.signal) this.warnOfFailure(this.outcome);
    yield* this.stop();
  }

  private warnOfFailure(outcome: NonNullable<Background['outcome']>): void {
    if ('result' in outcome && outcome.result.ok) return;
    const error = 'error' in outcome ? outcome.error : failureOf(this.request, outcome.result);
    warnOnce(`Nothing waited for this job. ${messageOf(error)}`, placeOf(this.origin));
  }

  private finish(outcome: NonNullable<Background['outcome']>): void {
    // Middleware has answered in the command's place.
    if (!this.control && 'result' in outcome) {
      for (const stream of STREAMS) {
        const bytes = Buffer.from(outcome.result[stream]);
        this.capture.add(stream, bytes);
        this.onOutput(stream, bytes);
      }
    }
    const wasStopped = 'error' in outcome && outcome.error instanceof Cancellation;
    this.outcome = wasStopped ? {error: new Error('The job was stopped before it ended.')} : outcome;
    for (const follower of [...this.followers]) follower.ended();
    this.followers.clear();
  }
}
