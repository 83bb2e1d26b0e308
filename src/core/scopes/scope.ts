import {Cancellation} from '../errors/types';
import {rootOutlet, type Outlet} from '../output/outlet';
import {now} from '../clock';
import type {Operation} from '../operation';
import type {Span} from '../events';

export type Cleanup = () => Operation<unknown>;

/** How to release a job or a temporary folder. Only a job can say whether it is running. */
export type Resource = Cleanup & {isRunning?(): boolean};

/** What a scope takes from its parent, unless it is given its own. */
export interface Surroundings {
  /** Shared with the scopes that have none of their own. Unless it `isOwn`, `cd` moves the process. */
  directory: {path?: string; isOwn?: boolean};
  env: NodeJS.ProcessEnv;
  /** The variables that `within` was given. Only they travel to other machines. */
  givenNames: readonly string[];
  /** The options that `within` gave to commands. */
  defaults: object;
  outlet: Outlet;
  /** The scope that runs what is deferred here. */
  deferTo: Scope;
  hasStdin: boolean;
  /** Whether blocking here would stall other branches. */
  hasSiblings: boolean;
  /** The stage, task, branch or attempt that it is, or is in. */
  span?: Span;
  attempt?: {index: number; max: number};
}

export interface ScopeOptions extends Partial<Omit<Surroundings, 'deferTo'>> {
  /** Leaves `defer` to the enclosing scope. */
  isTransparent?: boolean;
  /** Ends its jobs and removes its temporary folders even when it succeeds. */
  keepsResources?: boolean;
  /** Cancelling the parent does not cancel it. */
  isDetached?: boolean;
  /** Its parent does not wait for it. */
  isBackground?: boolean;
  /** When it is cancelled, on the clock of `now()`. A timer could not fire while a step blocks. */
  deadline?: number;
}

/** A node in the tree that owns directory, environment, output, cancellation and cleanup. */
export class Scope {
  readonly surroundings: Surroundings;
  readonly deferred: Cleanup[] = [];
  /** Jobs and temporary folders. */
  readonly resources: Resource[] = [];
  hasEnded = false;
  private ownCancellation: Cancellation | undefined;
  private readonly listeners = new Set<(cancellation: Cancellation) => void>();
  private leaveParent: (() => void) | undefined;
  private work = 0;
  private quietWaiters: Array<() => void> = [];

  constructor(
    readonly parent?: Scope,
    readonly options: ScopeOptions = {},
  ) {
    const inherited = parent?.surroundings ?? ROOT_SURROUNDINGS;
    this.surroundings = {
      ...inherited,
      ...options,
      deferTo: options.isTransparent ? parent!.surroundings.deferTo : this,
    };
  }

  /** The parent, if its cancellation reaches this scope. */
  private get superior(): Scope | undefined {
    return this.options.isDetached ? undefined : this.parent;
  }

  get cancellation(): Cancellation | undefined {
    const {deadline} = this.options;
    if (!this.ownCancellation && deadline !== undefined && !this.hasEnded && now() >= deadline) this.cancel();
    return this.ownCancellation ?? this.superior?.cancellation;
  }

  get deadline(): number {
    const own = this.hasEnded ? undefined : this.options.deadline;
    return Math.min(own ?? Infinity, this.superior?.deadline ?? Infinity);
  }

  cancel(cancellation = new Cancellation()): Cancellation {
    if (this.ownCancellation) return this.ownCancellation;
    this.ownCancellation = cancellation;
    for (const listener of [...this.listeners]) listener(cancellation);
    return cancellation;
  }

  /** A scope is known to its parent only while something in it listens, so one that has ended leaves no trace. */
  onCancel(listener: (cancellation: Cancellation) => void): () => void {
    const {cancellation} = this;
    if (cancellation) {
      listener(cancellation);
      return () => {};
    }
    this.listeners.add(listener);
    this.leaveParent ??= this.superior?.onCancel((reason) => this.cancel(reason));
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size > 0) return;
      this.leaveParent?.();
      this.leaveParent = undefined;
    };
  }

  /** Counts the waits in progress that are sure to end once the scope is cancelled. */
  addWork(change: 1 | -1): void {
    this.work += change;
    if (this.work === 0 && this.quietWaiters.length > 0) for (const wake of this.quietWaiters.splice(0)) wake();
    if (!this.options.isBackground) this.parent?.addWork(change);
  }

  get isQuiet(): boolean {
    return this.work === 0;
  }

  /** Settles when no wait is in progress, and none has followed from the last. */
  async quiet(): Promise<void> {
    do {
      if (!this.isQuiet) await new Promise<void>((wake) => this.quietWaiters.push(wake));
      await new Promise((wake) => setImmediate(wake));
    } while (!this.isQuiet);
  }
}

const ROOT_SURROUNDINGS: Omit<Surroundings, 'deferTo'> = {
  directory: {},
  env: process.env,
  givenNames: [],
  defaults: {},
  outlet: rootOutlet,
  hasStdin: true,
  hasSiblings: false,
};

export const rootScope = new Scope(undefined, {keepsResources: true});

/** A promise can carry a cancellation into a scope that is not cancelled, which must not end as if all were well. */
export function failureIn(scope: Scope, error: unknown): unknown {
  if (!(error instanceof Cancellation) || scope.cancellation || rootScope.cancellation) return error;
  return new Error('The script waited for a promise whose steps had been cancelled, by a timeout or a failure.');
}
