import {rmSync} from 'node:fs';
import type {Operation} from '../operation';
import {guard, unguard} from './guard';

/** Whatever `work` puts at this path is gone afterwards, even if the runner dies. */
export function* removingAfter<T>(path: string, work: () => Operation<T>): Operation<T> {
  const guarded = {leftover: path};
  guard(guarded);
  try {
    return yield* work();
  } finally {
    rmSync(path, {recursive: true, force: true});
    unguard(guarded);
  }
}
