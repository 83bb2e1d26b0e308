// Tells --watch which changes are the run's own.
import {emit} from '../../core/events';
import type {Operation} from '../../core/operation';
import {absolutePath} from '../../core/scopes/directory';

/** What is no path, such as a descriptor, is passed over. */
export function* whileWriting<T>(targets: unknown[], operation: Operation<T>): Operation<T> {
  const paths = targets
    .filter(
      (path) => typeof path === 'string' || Buffer.isBuffer(path) || (path instanceof URL && path.protocol === 'file:'),
    )
    .map((path) => absolutePath(path as string));
  for (const path of paths) emit({type: 'writing', path});
  try {
    return yield* operation;
  } finally {
    for (const path of paths) emit({type: 'writing', path, isDone: true});
  }
}
