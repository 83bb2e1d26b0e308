// What a run tells the process that watches for it. Each message is a line of JSON, and the run waits for the answer.
// So the watcher has looked at a file before the run reads it, and no clock is needed to tell which came first.
import type {Source} from '../../src/core/events';

/** Set in the environment of a run: `ahead` where the process is made before it is needed. */
export const WATCHED = 'TOOLING_WATCHED';
export const MESSAGES_DESCRIPTOR = 3;
/** The run closes this, and ends, when anything comes through it or the watcher is killed. */
export const LIFELINE_DESCRIPTOR = 4;

export interface Patterns {
  cwd: string;
  patterns: string[];
}

export type Message =
  | {type: 'read'; source: Source}
  | ({type: 'inputs'} & Patterns)
  /** Changes there are the run's own, until the same comes with `isDone`. */
  | ({type: 'outputs'; isDone?: boolean} & Patterns)
  | {type: 'writing'; path: string; isDone?: boolean}
  /** Only jobs are left, if anything. */
  | {type: 'settled'};
