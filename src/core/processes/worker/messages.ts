// What the main thread and the worker say to each other.
import type {MessagePort} from 'node:worker_threads';

/** The slots of the memory that they share. */
export const POSTED = 0;
export const UNREAD_BYTES = 1;

export interface WorkerData {
  port: MessagePort;
  counters: Int32Array;
}

/** The kinds of work that need an event loop, and so another thread while the main one blocks. */
export type WorkName = 'launch' | 'exchange' | 'changeTree';

/** Starts work, or without `work` stops it. */
export interface Order {
  id: number;
  work?: {name: WorkName; spec: unknown; events: string[]};
}

/** A call of the listener of some work. Its last is `ended`, unless that says `hasLeftovers`. */
export interface Report {
  id: number;
  event: string;
  args: unknown[];
}

export function bytesIn({args}: Report): number {
  return args.find((arg) => arg instanceof Uint8Array)?.length ?? 0;
}
