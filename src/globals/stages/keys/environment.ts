// Environment variables, as keys see them.
import {existingFolder} from '../../../core/errors/place';
import {emit} from '../../../core/events';
import {surroundings} from '../../../core/scopes/context';
import type {Scope} from '../../../core/scopes/scope';
import {IS_WINDOWS} from '../../../platform';
import {digestOf} from './digest';

/** The name that stands for the whole environment. */
export const ALL_VARIABLES = '';

/** A shell sets these anew for each command. */
const FLEETING = ['_', 'SHLVL', 'OLDPWD', 'PWD'];

const standIns = new WeakMap<object, NodeJS.ProcessEnv>();

export function isEnvironment(value: unknown): boolean {
  return value === process.env || value === surroundings().env || standIns.has(value as object);
}

function announce(variable: string | symbol): void {
  if (typeof variable === 'string') emit({type: 'read', source: {variable}});
}

const ANNOUNCING: ProxyHandler<NodeJS.ProcessEnv> = {
  get: (env, name) => (announce(name), Reflect.get(env, name)),
  has: (env, name) => (announce(name), Reflect.has(env, name)),
  getOwnPropertyDescriptor: (env, name) => (announce(name), Reflect.getOwnPropertyDescriptor(env, name)),
  ownKeys: (env) => (announce(ALL_VARIABLES), Reflect.ownKeys(env)),
  // Without this the stand-in would be the receiver, which `process.env` refuses.
  set: (env, name, value) => Reflect.set(env, name, value),
};

/** A stand-in that tells which variables are read, however their names are come by. */
export function announcing(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  if (!standIns.has(env)) {
    const standIn = new Proxy(env, ANNOUNCING);
    standIns.set(env, standIn).set(standIn, standIn);
  }
  return standIns.get(env)!;
}

/** `$NAME`, `${NAME…}`, and the names in `$((…))`. */
export function variablesInCommand(text: string): string[] {
  const inSums = [...text.matchAll(/\(\(([^\n]{0,500}?)\)\)/g)].flatMap(([, sum]) => sum!.match(/[A-Za-z_]\w*/g) ?? []);
  return [...[...text.matchAll(/\$(?:\{[#!]?)?([A-Za-z_]\w*)/g)].map(([, name]) => name!), ...inSums];
}

/** Returns the digest of any variable, as it is at this moment. */
export function snapshotOf({surroundings: {env, directory}}: Scope): (name: string) => string {
  const spelled = (name: string): string => (IS_WINDOWS ? name.toUpperCase() : name);
  const names = Object.keys(env).filter((name) => !FLEETING.includes(name));
  const values = new Map(names.sort().map((name) => [spelled(name), env[name]]));
  const folder = directory.path ?? existingFolder();
  return (name) => {
    const value = name === ALL_VARIABLES ? [...values] : name === 'PWD' ? folder : values.get(spelled(name));
    return value === undefined ? 'unset' : digestOf(JSON.stringify(value));
  };
}

export function variableDigests(scope: Scope, names: Set<string>): Record<string, string> {
  const digestOfVariable = names.size > 0 && snapshotOf(scope);
  return digestOfVariable ? Object.fromEntries([...names].map((name) => [name, digestOfVariable(name)])) : {};
}
