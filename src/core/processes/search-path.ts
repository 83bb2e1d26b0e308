import {accessSync, constants, existsSync, statSync} from 'node:fs';
import {delimiter, dirname, join, resolve} from 'node:path';
import {IS_WINDOWS} from '../../platform';

/** What a shell searches when `PATH` is not set. */
const DEFAULT_PATH = '/usr/local/bin:/usr/bin:/bin';

/** Windows spells it in any case. */
export function pathName(env: NodeJS.ProcessEnv): string {
  return (IS_WINDOWS && Object.keys(env).findLast((name) => name.toUpperCase() === 'PATH')) || 'PATH';
}

/** `PATH`, after each `node_modules/.bin` from the folder upward. */
export function searchPath(env: NodeJS.ProcessEnv, folder: string): string {
  const local: string[] = [];
  for (let current = folder, last; current !== last; last = current, current = dirname(current)) {
    const bin = join(current, 'node_modules', '.bin');
    if (existsSync(bin) && !bin.includes(delimiter)) local.push(bin);
  }
  return [...local, env[pathName(env)] ?? DEFAULT_PATH].join(delimiter);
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

export function findProgram(name: string, path: string, folder: string): string | undefined {
  const endings = IS_WINDOWS ? [...(process.env.PATHEXT ?? '.EXE;.CMD;.BAT').split(';'), ''] : [''];
  const isPath = name.includes('/') || (IS_WINDOWS && name.includes('\\'));
  for (const entry of isPath ? [''] : path.split(delimiter)) {
    const found = endings.map((ending) => resolve(folder, entry, name + ending)).find(isExecutable);
    if (found) return found;
  }
  return undefined;
}
