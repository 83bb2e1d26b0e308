// Keeps far shells for the next command. Each new SSH session runs the user's login files, which can take longer
// than the command itself.
import {cancellable, wait} from '../flow/wait';
import {launch, type Exit, type Launched, type Listener} from '../processes/spawn/launch';
import type {Task} from '../steps/task';
import {BOOT_LOOP} from './far-script';
import {launchOf, type Channel, type FarShell} from './transport';

/** More at once would only slow each other down, while a shell that is already there may become free. */
const MOST_LOGINS = 2;

export class Shells {
  private readonly idle = new Set<Shell>();
  private readonly waiters = new Set<() => void>();
  private logins = 0;

  *take(connect: () => Task<Channel>): Task<Channel> {
    while (this.idle.size === 0 && this.logins >= MOST_LOGINS) {
      yield* wait({
        suspend: () => cancellable<void>((wake) => (this.waiters.add(wake), () => this.waiters.delete(wake))),
        block() {},
      });
    }
    const [kept] = this.idle;
    const shell = kept ?? (yield* this.logIn(connect));
    this.idle.delete(shell);
    return {argv: shell.channel.argv, shell, release: () => shell.release() && this.change(() => this.idle.add(shell))};
  }

  private *logIn(connect: () => Task<Channel>): Task<Shell> {
    let isCounted = true;
    const stopCounting = (): void => this.change(() => (isCounted && this.logins--, (isCounted = false)));
    this.logins++;
    try {
      const shell: Shell = new Shell(yield* connect(), stopCounting, () => this.idle.delete(shell));
      return shell;
    } catch (error) {
      stopCounting();
      throw error;
    }
  }

  private change(action: () => unknown): void {
    action();
    for (const wake of this.waiters) wake();
  }
}

/** A client whose far side runs one line after another. It ends when its stdin closes, as it does with the runner. */
class Shell implements FarShell {
  private launched: Launched | undefined;
  private pid: number | undefined;
  private listener: Listener | undefined;
  private isBusy = false;
  private hasEnded = false;

  constructor(
    readonly channel: Channel,
    private readonly onLogin: () => void,
    private readonly onEnd: () => void,
  ) {}

  start(line: Buffer, listener: Listener): Launched | undefined {
    [this.listener, this.isBusy] = [listener, true];
    this.launched ??= launch(
      launchOf(this.channel.argv(BOOT_LOOP), {stdin: {open: true}, piped: {stdout: true, stderr: true}}),
      {
        started: (pid) => void (this.pid = pid),
        output: (stream, bytes) => {
          if (stream === 'stdout') this.onLogin();
          this.listener?.output(stream, bytes);
        },
        exited: () => (this.end(), this.listener?.exited()),
        ended: (exit) => (this.end(), this.report(exit)),
      },
    );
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
    if (this.isBusy || !this.launched) this.end();
    return !this.hasEnded;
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
    this.onEnd();
    this.onLogin();
  }
}
