// The state that belongs to the run as a whole. What belongs to a part of it is in that part's scope.
import type {Operation} from './operation';

/** What the command line asks of this run. */
export const settings = {
  dryRun: false,
  verbose: false,
  /** Stdin has carried the script, and so holds no answers. */
  isScriptOnStdin: false,
  /** List the tasks instead of running them. */
  list: false,
  /** Run tasks whose inputs are unchanged too. */
  force: false,
  /** Describe the tasks instead of running them. */
  help: false,
  /** Show the output of a command only if it fails. */
  quiet: false,
  /** Go on from the last unfinished run. */
  resume: false,
  /** Go on after a task or a line has failed. */
  keepGoing: false,
  /** Resolve `npm:` imports afresh. */
  reinstall: false,
  /** Read and write the compile cache. */
  usesCache: true,
  /** How many tasks run at once. */
  jobs: undefined as number | undefined,
};

/** The globals that the loaded script files name. A file names its own before its first statement runs. */
export const namedGlobals = new Set<string>();

export interface Ending {
  status: number;
  /** The process dies of this, so that its parent sees what happened. */
  signal?: NodeJS.Signals;
  failure?: {error: unknown};
}

/** What the core asks of signals. `lifetime/signals.ts` has the states. */
export interface Signals {
  readonly isArmed: boolean;
  /** When SIGINT last came, on the clock of `now()`, whoever has handled it. */
  readonly interruptedAt: number;
  /** There is something to tidy up from now on. */
  arm(): void;
  /** The thread is about to block. */
  lift(): void;
  restore(): void;
  /** Leaves Ctrl-C to a command that has the terminal. Returns how to take it back. */
  lendCtrlC(): (hasDiedOfIt: boolean) => void;
}

/** Whoever owns the process. */
export interface Host {
  signals: Signals;
  readerGone(): void;
  writeFailed(error: Error): void;
}

const ignore = (): void => {};

/** A plain program that only borrows the commands keeps its signals and errors to itself. */
const PLAIN_PROGRAM: Host = {
  signals: {
    isArmed: false,
    interruptedAt: -Infinity,
    arm: ignore,
    lift: ignore,
    restore: ignore,
    lendCtrlC: () => ignore,
  },
  readerGone: ignore,
  writeFailed: ignore,
};

type EndHook = (ending: Ending | undefined) => void;

export const runState = {
  host: PLAIN_PROGRAM,
  /** The script that `node` was asked to run, where the hooks have to load it. */
  entryFile: undefined as string | undefined,
  /** Set once the run has begun to end. */
  ending: undefined as Ending | undefined,
  isFailureReported: false,
  /** No end hook will run any more. */
  hasFinished: false,
  /** How many top levels of scripts are running. */
  topLevels: 0,
  /** The last parts of the top level, such as running the tasks. */
  continuations: [] as Array<() => Operation<void>>,
  endHooks: [] as EndHook[],
  emergencyStops: [] as Array<() => void>,
  /** When the event loop last had a turn, as far as a step has seen. */
  wokenAt: 0,
  stepsTaken: 0,
  lastId: 0,
};

/** A number that is greater than any before it. */
export function nextId(): number {
  return ++runState.lastId;
}

/** Runs after all cleanup, at every kind of end. It cannot wait. */
export function atEnd(hook: EndHook): void {
  runState.endHooks.push(hook);
}

/** Runs before cleanup, when the process exits without having unwound. */
export function atSuddenExit(stop: () => void): void {
  runState.emergencyStops.push(stop);
}
