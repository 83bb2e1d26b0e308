// What happens in a run. Steps emit it, and only reporters decide how it looks.
import type {Place} from './errors/types';

export type Outcome = 'passed' | 'failed' | 'cancelled' | 'skipped' | 'not run';

/** Something that takes time. */
export interface Span {
  kind: 'stage' | 'task' | 'branch' | 'attempt' | 'spinner' | 'command' | 'transfer' | 'question';
  name: string;
  /** The stage, task, branch or attempt that it is in. */
  parent?: Span;
  /** On the clock of `now()`. */
  began: number;
  /** It talks to the user, so nothing else may draw. */
  needsTerminal?: boolean;
  /** Of a branch, among its siblings. */
  position?: number;
  /** A branch that the script has not named, or that only holds a task. */
  isUnnamed?: boolean;
}

export interface SpanEnded {
  type: 'ended';
  span: Span;
  outcome: Outcome;
  /** In milliseconds. */
  duration: number;
  error?: unknown;
  /** The status of a command. */
  code?: number;
}

/** What a step looks at: a file's bytes, whether it is there, its size and time, a folder's names, or all in it. */
export type Aspect = 'content' | 'presence' | 'details' | 'names' | 'tree';

/** Something that a result depends on. `path` and `cwd` are absolute. An empty `variable` is the whole environment. */
export type Source =
  {path: string; aspect: Aspect} | {patterns: string[]; options: {cwd: string}} | {variable: string} | {task: string};

export type RunEvent =
  | {type: 'began'; span: Span; reason?: string}
  | SpanEnded
  /** The span never begins. */
  | {type: 'skipped'; span: Span; outcome: 'skipped' | 'not run'; reason: string}
  /** In bytes. */
  | {type: 'progress'; span: Span; done: number; total?: number}
  /** It comes just before the reading, which may fail. */
  | {type: 'read'; source: Source}
  /** The script or a command has written this. The bytes may be used again, and may hold secrets. */
  | {type: 'output'; within?: Span; bytes: Buffer; isHidden?: boolean}
  /** The thread is about to block, and a signal would end the process at once. */
  | {type: 'blocking'}
  /** A file step changes this path, from now until the same comes with `isDone`. */
  | {type: 'writing'; path: string; isDone?: boolean}
  /** The patterns of a task that is about to be looked at, or that has not run. */
  | {type: 'declared'; task: string; cwd: string; inputs: string[]; outputs: string[]}
  /** What a dry run has left undone. */
  | {type: 'pretended'; change: string}
  | {type: 'warning'; message: string; place?: Place}
  /** What the run says as it ends, such as the message of `exit`. */
  | {type: 'message'; message: string}
  /** The one that ends the run, or one beside it. */
  | {type: 'failure'; error: unknown; of: 'run' | 'cleanup' | 'branch' | 'task' | 'line'};

/** It is called at once, in the scope of whoever emits. */
export type Listener = (event: RunEvent) => void;

const listeners = new Set<Listener>();

/** Returns how to stop listening. A listener that is added while an event is emitted gets that one too. */
export function listen(listener: Listener): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function emit(event: RunEvent): void {
  for (const listener of listeners) listener(event);
}
