import {existsSync, type MakeDirectoryOptions, type Mode, type PathLike} from 'node:fs';
import {check, rule} from '../../core/errors/options';
import {currentDirectory, surroundings} from '../../core/scopes/context';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import {step} from '../../core/steps/step';
import {wait} from '../../core/scopes/wait';
import {immediately, type Operation} from '../../core/operation';
import type {FileSteps} from './types';
import {PATH, enterableFolder, absolutePath} from '../../core/scopes/directory';

const MODE = rule('a mode or options (one call makes one folder, with its parents)', (value) =>
  typeof value === 'string' ? /^[0-7]+$/.test(value) : ['undefined', 'number', 'object'].includes(typeof value),
);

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

/** Otherwise a dry run would take these for folders that are still to be made, and only the real run would fail. */
function refuseShellSpelling(folder: string | URL): void {
  const word = typeof folder === 'string' && /^-$|^~(?=\/|$)/.exec(folder)?.[0];
  if (!word || existsSync(absolutePath(word))) return;
  const fix = word === '-' ? 'Use within({cwd}, …), or keep pwd() in a variable.' : 'Use os.homedir().';
  throw Object.assign(new Error(`cd: ${word} has a meaning only in a shell. ${fix}`), {code: 'ENOENT'});
}

export const cd = step('cd', (folder: string | URL): Operation<void> =>
  immediately(() => {
    refuseShellSpelling(folder);
    changeDirectory(folder);
  }),
);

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
