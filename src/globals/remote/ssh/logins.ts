// Keeps far shells for the next command. Each new SSH session runs the user's login files, which can take longer
// than the command itself.
import type {Operation} from '../../../core/operation';
import {unreachable} from '../faults';
import {until} from '../../../core/scopes/wait';
import {KeptShell} from './kept-shell';
import type {Channel} from '../transport';

/** More at once would only slow each other down, while a shell that is already there may become free. */
const MOST_LOGINS = 2;

export class Logins {
  private readonly idle: KeptShell[] = [];
  private readonly waiters = new Set<() => void>();
  private logins = 0;

  constructor(private readonly name: string) {}

  *take(open: () => Operation<Channel>): Operation<Channel> {
    const shell = (yield* this.findIdle()) ?? (yield* this.logIn(open));
    const release = (): void => {
      if (shell.release()) this.idle.push(shell);
      this.wakeAll();
    };
    return {argv: shell.channel.argv, shell, release};
  }

  /** Returns nothing when it is this caller's turn to log in. */
  private *findIdle(): Operation<KeptShell | undefined> {
    while (this.idle.length > 0 || this.logins >= MOST_LOGINS) {
      const shell = this.idle.pop();
      if (!shell) yield* until((wake) => (this.waiters.add(wake), () => this.waiters.delete(wake)));
      else if (yield* shell.answers()) return shell;
    }
    return undefined;
  }

  private *logIn(open: () => Operation<Channel>): Operation<KeptShell> {
    this.logins++;
    try {
      const shell = new KeptShell(yield* open());
      if (yield* shell.answers()) return shell;
      throw unreachable(this.name, shell.lastWords);
    } finally {
      this.logins--;
      this.wakeAll();
    }
  }

  private wakeAll(): void {
    for (const wake of this.waiters) wake();
  }
}
