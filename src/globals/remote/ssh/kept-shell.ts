import {until} from '../../../core/scopes/wait';
import {sendSignal} from '../../../core/processes/tree';
import {launch, type Exit, type Launched, type Listener} from '../../../core/processes/launch';
import {uniqueName} from '../../../core/scratch';
import type {Operation} from '../../../core/operation';
import {BOOT_LOOP} from '../far-script';
import {lastWords} from '../faults';
import {markedStreams} from '../markers';
import {launchOf, type Channel, type FarShell} from '../transport';
import {runState} from '../../../core/run';

/** A client whose far side runs one line after another. It ends when its stdin closes, as it does with the runner. */
export class KeptShell implements FarShell {
  /** Why it did not answer. */
  lastWords = '';
  private launched: Launched | undefined;
  /** While the client is running. */
  private pid: number | undefined;
  private listener: Listener | undefined;
  private isBusy = false;
  private hasEnded = false;
  private readonly knownSignal = runState.ending?.signal;

  constructor(readonly channel: Channel) {}

  /**
   * A connection can die unnoticed while it is idle. That must show before a command is sent, because afterwards
   * nobody could say whether it is safe to send it again.
   */
  *answers(): Operation<boolean> {
    // A terminal signals the client too, and its connection may go on answering while it dies.
    if (runState.ending?.signal !== this.knownSignal) this.end();
    if (this.hasEnded) return false;
    const marker = `:${uniqueName()}`;
    const streams = markedStreams(marker);
    try {
      // Code that can only block is given no shell, so it never waits here.
      yield* until((done) => {
        this.start(Buffer.from(`echo ${marker}\n`), {
          started() {},
          exited() {},
          output: (stream, bytes) => {
            streams[stream].pass(bytes);
            if (streams.stdout.hasStarted) this.finish();
          },
          ended: (exit) => {
            this.lastWords = lastWords(streams.stdout.noise + streams.stderr.noise, exit);
            done();
          },
        });
      });
    } finally {
      if (this.isBusy) this.release();
    }
    return !this.hasEnded;
  }

  start(line: Buffer, listener: Listener): Launched | undefined {
    [this.listener, this.isBusy] = [listener, true];
    if (this.hasEnded) return void this.report({code: 255, signal: null});
    this.launched ??= this.launchClient();
    if (!this.launched) return undefined;
    listener.started(this.pid!);
    this.launched.setKeepsAlive(true);
    this.launched.stdin!.write(line);
    return this.launched;
  }

  finish(): void {
    this.isBusy = false;
    this.listener?.exited();
    this.report({code: 0, signal: null});
  }

  /** Returns whether it can take another command. */
  release(): boolean {
    this.launched?.setKeepsAlive(false);
    if (this.isBusy) {
      if (this.pid) sendSignal(this.pid, 'SIGTERM');
      this.end();
    }
    return !this.hasEnded;
  }

  private launchClient(): Launched | undefined {
    return launch(launchOf(this.channel.argv(BOOT_LOOP), {stdin: {open: true}, piped: {stdout: true, stderr: true}}), {
      started: (pid) => void (this.pid = pid),
      output: (stream, bytes) => this.listener?.output(stream, bytes),
      exited: () => {
        this.pid = undefined;
        this.end();
        this.listener?.exited();
      },
      ended: (exit) => {
        this.end();
        this.report(exit);
      },
    });
  }

  private report(exit: Exit): void {
    const {listener} = this;
    this.listener = undefined;
    listener?.ended(exit);
  }

  private end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.launched?.stdin?.end();
    this.channel.release?.();
  }
}
