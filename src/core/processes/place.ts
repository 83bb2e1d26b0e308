// The folder and the environment that a process starts with.
import type {SpawnOptions} from 'node:child_process';
import {statSync} from 'node:fs';
import {currentDirectory, surroundings} from '../scopes/context';
import {absolutePath, checkFolder} from '../scopes/directory';
import {variableName} from '../../platform';
import {searchPath} from './search-path';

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
  env[variableName(env, 'PATH')] = searchPath(env, cwd);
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

const keyIn = (env: object, name: string | symbol): string | symbol =>
  typeof name === 'string' ? variableName(env, name) : name;

/** It turns what it is given into text, and on Windows ignores the case of names. */
const LIKE_PROCESS_ENV: ProxyHandler<NodeJS.ProcessEnv> = {
  get: (env, name) => Reflect.get(env, keyIn(env, name)),
  set: (env, name, value) => Reflect.set(env, keyIn(env, name), String(value)),
  has: (env, name) => Reflect.has(env, keyIn(env, name)),
  deleteProperty: (env, name) => Reflect.deleteProperty(env, keyIn(env, name)),
  getOwnPropertyDescriptor: (env, name) => Reflect.getOwnPropertyDescriptor(env, keyIn(env, name)),
};

/** The `env` of a scope that has its own. */
export function scopedEnv(outer: NodeJS.ProcessEnv, changes: Placing['env']): NodeJS.ProcessEnv {
  return new Proxy(withVariables(outer, changes), LIKE_PROCESS_ENV);
}

/** A copy of an environment, with the option `env` applied. */
function withVariables(base: NodeJS.ProcessEnv, changes: Placing['env'] = {}): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {};
  // A spread asks `process.env` twice for each name.
  for (const name of Object.keys(base)) env[name] = base[name];
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) delete env[variableName(env, name)];
    else env[variableName(env, name)] = String(value);
  }
  return env;
}
