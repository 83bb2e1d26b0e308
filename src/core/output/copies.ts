// The last stop of all output: the console, and the copies that `tee` has asked for.
import {noteWriteFailure, writeToConsole, type StreamName} from './console';

export interface Copy {
  /** Completes "Cannot write to". */
  destination: string;
  write(stream: StreamName, bytes: Buffer): void;
  /** Settles when the copy has caught up. Absent while it keeps pace. */
  backlog?(all: boolean): Promise<void> | undefined;
}

export const copies = new Set<Copy>();

/** It takes effect only once there has been a copy, or output would go nowhere. */
export const silence = {isAsked: false, hasHadCopy: false};

/** Whatever else needs the output of commands to pass through the runner. */
export const outputReaders = new Set<object>();

type Audience = 'console' | 'copies' | 'both';

const delivery = {isCopying: false, audience: undefined as Audience | undefined};

export function deliver(stream: StreamName, bytes: Buffer): void {
  // A copy may itself write to stdout or stderr.
  if (delivery.isCopying) return writeToConsole(stream, bytes);
  const audience = delivery.audience ?? (isSilent() ? 'copies' : 'both');
  if (audience !== 'copies') writeToConsole(stream, bytes);
  if (audience !== 'console') for (const copy of copies) writeCopy(copy, stream, bytes);
}

function writeCopy(copy: Copy, stream: StreamName, bytes: Buffer): void {
  delivery.isCopying = true;
  try {
    copy.write(stream, bytes);
    delivery.isCopying = false;
  } catch (error) {
    delivery.isCopying = false;
    copies.delete(copy);
    noteWriteFailure(copy.destination, error);
  }
}

export function isDelivering(): boolean {
  return delivery.isCopying;
}

export function isSilent(): boolean {
  return silence.isAsked && silence.hasHadCopy;
}

/** For failures and questions, which silence must not hide. */
export function urgently(write: () => void): void {
  deliverTo('both', write);
}

export function deliverTo(audience: Audience, write: () => void): void {
  delivery.audience = audience;
  try {
    write();
  } finally {
    delivery.audience = undefined;
  }
}

/** Whether a write to the real descriptor would have the same effect as `deliver`. */
export function isDeliveryPlain(): boolean {
  return copies.size === 0 && !isSilent() && outputReaders.size === 0;
}

/** @param all Wait for every byte, not only for room. */
export function backlog(all = false): Promise<unknown> | undefined {
  const waits = copies.size === 0 ? [] : [...copies].flatMap((copy) => copy.backlog?.(all) ?? []);
  return waits.length > 0 ? Promise.all(waits) : undefined;
}
