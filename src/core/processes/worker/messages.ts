// What the main thread and the worker say to each other.
import type {MessagePort} from 'node:worker_threads';
import type {Launch, Listener} from '../launch';

/** The slots of the memory that they share. */
export const POSTED = 0;
export const UNREAD_BYTES = 1;

export interface WorkerData {
  port: MessagePort;
  counters: Int32Array;
}

export interface Request {
  id: number;
  spec: Launch;
}

export type Report = {
  [Event in keyof Listener]: {id: number; event: Event; args: Parameters<Listener[Event]>};
}[keyof Listener];
