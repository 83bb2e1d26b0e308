// The folder and the environment that a process starts with.
import type {SpawnOptions} from 'node:child_process';
import {statSync} from 'node:fs';
import {currentDirectory, surroundings} from '../scopes/context';
import {absolutePath, checkFolder} from '../scopes/directory';
import {pathName, searchPath} from './search-path';

export interface Placing {
  cwd?: string | URL;
  /** Added to the environment. `undefined` removes a variable. */
  env?: Record<string, string | number | boolean | undefined>;
  /** Passed to `child_process.spawn`. */
  spawn?: SpawnOptions;
}

export function placeFor({cwd: given, env: added, spawn}: Placing): {cwd: string; env: NodeJS.ProcessEnv} {
  const folder = given ?? spawn?.cwd;
  const cwd = folder === undefined ? currentDirectory() : absolutePath(folder);
  checkFolder(cwd, 'The working directory');
  const env = withVariables(spawn?.env ?? surroundings().env, added);
  env[pathName(env)] = searchPath(env, cwd);
  if (!isSameFolder(env.PWD, cwd)) env.PWD = cwd;
  return {cwd, env};
}

/** As in a shell, a `PWD` that leads here through a link is kept. */
function isSameFolder(known: string | undefined, cwd: string): boolean {
  if (known === cwd || !known?.startsWith('/')) return known === cwd;
  try {
    const [a, b] = [statSync(known), statSync(cwd)];
    return a.ino === b.ino && a.dev === b.dev;
  } catch {
    return false;
  }
}

/** A copy of an environment, with the option `env` applied. */
export function withVariables(base: NodeJS.ProcessEnv, changes: Placing['env'] = {}): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {};
  // A spread asks `process.env` twice for each name.
  for (const name of Object.keys(base)) env[name] = base[name];
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) delete env[name];
    else env[name] = String(value);
  }
  return env;
}
