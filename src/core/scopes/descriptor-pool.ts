// A process has only so many file descriptors. Work that finds none left waits until other work gives some back.
import {codeOf} from '../errors/types';
import {isBlocking, type Operation} from '../operation';
import {throwIfCancelled} from './context';
import {until} from './wait';

/** The rest is left for the script's own calls, and for loading modules. */
const SHARE = 0.75;

const pool = {holders: 0, limit: Infinity, waiting: new Set<() => void>()};

export function isOutOfDescriptors(error: unknown): boolean {
  return codeOf(error) === 'EMFILE' || codeOf(error) === 'ENFILE';
}

/** @param attempt Holds its descriptors only while it runs, and does nothing if it gets none. */
export function* withDescriptors<T>(attempt: () => Operation<T>): Operation<T> {
  if (isBlocking()) return yield* attempt();
  for (;;) {
    yield* takePlace();
    try {
      return yield* attempt();
    } catch (error) {
      if (!isOutOfDescriptors(error) || pool.holders === 1) throw error;
      pool.limit = Math.min(pool.limit, Math.ceil((pool.holders - 1) * SHARE));
    } finally {
      pool.holders--;
      admitWaiting();
    }
  }
}

function* takePlace(): Operation<void> {
  if (pool.holders < pool.limit) return void pool.holders++;
  let isAdmitted = false;
  const inLine = (resolve: () => void): (() => void) => {
    const admit = (): void => ((isAdmitted = true), resolve());
    pool.waiting.add(admit);
    return () => void pool.waiting.delete(admit);
  };
  try {
    yield* until(inLine);
    throwIfCancelled();
  } catch (error) {
    if (isAdmitted) pool.holders--;
    admitWaiting();
    throw error;
  }
}

function admitWaiting(): void {
  for (const admit of pool.waiting) {
    if (pool.holders >= pool.limit) return;
    pool.waiting.delete(admit);
    pool.holders++;
    admit();
  }
  if (pool.holders < pool.limit) pool.limit = Infinity;
}
