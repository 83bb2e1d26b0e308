import {accessSync, constants, existsSync, statSync} from 'node:fs';
import {delimiter, dirname, join, resolve} from 'node:path';
import {IS_WINDOWS, variable} from '../../platform';
import {findOnWindows} from './windows/find';

/** What a shell searches when `PATH` is not set. */
const DEFAULT_PATH = IS_WINDOWS ? '' : '/usr/local/bin:/usr/bin:/bin';

/** `PATH`, after each `node_modules/.bin` from the folder upward. */
export function searchPath(env: NodeJS.ProcessEnv, folder: string): string {
  const local: string[] = [];
  for (let current = folder, last; current !== last; last = current, current = dirname(current)) {
    const bin = join(current, 'node_modules', '.bin');
    if (existsSync(bin) && !bin.includes(delimiter)) local.push(bin);
  }
  return [...local, variable(env, 'PATH') ?? DEFAULT_PATH].join(delimiter);
}

function isExecutable(file: string): boolean {
  try {
    if (!statSync(file, {throwIfNoEntry: false})?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function findProgram(name: string, path: string, folder: string, env = process.env): string | undefined {
  if (IS_WINDOWS) return findOnWindows(name, path, folder, env);
  for (const entry of name.includes('/') ? [''] : path.split(delimiter)) {
    const file = resolve(folder, entry, name);
    if (isExecutable(file)) return file;
  }
  return undefined;
}
