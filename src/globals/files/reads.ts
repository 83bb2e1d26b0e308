// Tells what a file step depends on, for the keys of tasks and for --watch.
import {emit, type Aspect} from '../../core/events';
import {absolutePath} from '../../core/scopes/directory';
import {isChange} from './pretend';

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

export function announceRead(name: string, args: unknown[]): void {
  const [path, options] = args as [unknown, {recursive?: boolean} | undefined];
  const aspect = ASPECTS[name] === 'names' && options?.recursive ? 'tree' : ASPECTS[name];
  const isPath =
    typeof path === 'string' || Buffer.isBuffer(path) || (path instanceof URL && path.protocol === 'file:');
  if (aspect && isPath && !(name === 'open' && isChange(name, args)))
    emit({type: 'read', source: {path: absolutePath(path), aspect}});
}
