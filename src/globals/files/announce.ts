// Tells what a file step reads and writes, for the keys of tasks and for --watch.
import type {PathLike} from 'node:fs';
import {emit, type Aspect} from '../../core/events';
import {absolutePath} from '../../core/scopes/directory';
import type {Operation} from '../../core/operation';
import {isChange} from './dry-run';

const ASPECTS: Record<string, Aspect | undefined> = {
  readFile: 'content',
  open: 'content',
  copyFile: 'content',
  cp: 'tree',
  readdir: 'names',
  opendir: 'names',
  exists: 'presence',
  access: 'presence',
  stat: 'details',
  lstat: 'details',
  readlink: 'details',
};

/** A descriptor is none. */
function isPath(value: unknown): value is PathLike {
  return typeof value === 'string' || Buffer.isBuffer(value) || (value instanceof URL && value.protocol === 'file:');
}

export function announceRead(name: string, args: unknown[]): void {
  const [path, options] = args as [unknown, {recursive?: boolean} | undefined];
  const aspect = ASPECTS[name] === 'names' && options?.recursive ? 'tree' : ASPECTS[name];
  if (aspect && isPath(path) && !(name === 'open' && isChange(name, args)))
    emit({type: 'read', source: {path: absolutePath(path), aspect}});
}

export function* whileWriting<T>(targets: unknown[], operation: Operation<T>): Operation<T> {
  const paths = targets.filter(isPath).map(absolutePath);
  for (const path of paths) emit({type: 'writing', path});
  try {
    return yield* operation;
  } finally {
    for (const path of paths) emit({type: 'writing', path, isDone: true});
  }
}
