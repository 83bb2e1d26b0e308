// Paths, as the directory of the scope makes them.
import {realpathSync, statSync, type PathLike} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {rule} from '../errors/options';
import {settings} from '../run';
import {resolveHere} from './context';

export const PATH = rule('a path', (value) => (typeof value === 'string' && value !== '') || value instanceof URL);

export function absolutePath(path: PathLike): string {
  return resolveHere(path instanceof URL ? fileURLToPath(path) : path.toString());
}

/** Throws unless this is a folder. `role` names it in the message. */
export function checkFolder(path: string, role: string): void {
  const stats = statSync(path, {throwIfNoEntry: false});
  if (stats?.isDirectory()) return;
  const error = new Error(`${role} ${stats ? 'is not a folder' : 'does not exist'}: ${path}`);
  throw Object.assign(error, {code: stats ? 'ENOTDIR' : 'ENOENT', path});
}

/** The folder that a scope moves to. In a dry run it may be one that was not really made. */
export function enterableFolder(path: PathLike, role: string): {path: string; exists: boolean} {
  const folder = absolutePath(path);
  if (settings.dryRun && !statSync(folder, {throwIfNoEntry: false})) return {path: folder, exists: false};
  checkFolder(folder, role);
  return {path: realpathSync(folder), exists: true};
}
