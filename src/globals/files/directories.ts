import {realpathSync, statSync, type MakeDirectoryOptions, type Mode, type PathLike} from 'node:fs';
import {fileURLToPath} from 'node:url';
import {check, rule} from '../../core/errors/options';
import {currentDirectory, resolveHere, surroundings} from '../../core/scopes/context';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import {step} from '../../core/steps/step';
import {wait} from '../../core/scopes/wait';
import {settings} from '../../core/run';
import {immediately, type Operation} from '../../core/operation';
import type {FileSteps} from './types';

export const PATH = rule('a path', (value) => (typeof value === 'string' && value !== '') || value instanceof URL);

const MODE = rule('a mode or options (one call makes one folder, with its parents)', (value) =>
  typeof value === 'string' ? /^[0-7]+$/.test(value) : ['undefined', 'number', 'object'].includes(typeof value),
);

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

export function changeDirectory(folder: string | URL): void {
  check('cd: the folder', folder, PATH);
  const {directory, env} = surroundings();
  const {path, exists} = enterableFolder(folder, 'cd: the folder');
  if (!exists) isOnlyShown(() => describeChange('cd', [folder]));
  if (!directory.isOwn && exists) {
    process.chdir(path);
    directory.path = undefined;
    env.PWD = path;
  } else {
    directory.path = path;
  }
}

export const cd = step('cd', (folder: string | URL): Operation<void> => immediately(() => changeDirectory(folder)));

export function pwd(): string {
  return currentDirectory();
}

export const mkdir = step<FileSteps['mkdir']>(
  'mkdir',
  function* (path: PathLike, options?: Mode | MakeDirectoryOptions): Operation<string | undefined> {
    check('mkdir: the folder', Buffer.isBuffer(path) ? path.toString() : path, PATH);
    check('mkdir: the second argument', options, MODE);
    if (isOnlyShown(() => describeChange('mkdir', [path]))) return undefined;
    const {mkdirp}: typeof import('mkdirp') = require('mkdirp');
    const folder = absolutePath(path);
    const mode = typeof options === 'object' ? options?.mode : options;
    const made = yield* wait({suspend: () => mkdirp(folder, {mode}), block: () => mkdirp.sync(folder, {mode})});
    return made || undefined;
  },
);
