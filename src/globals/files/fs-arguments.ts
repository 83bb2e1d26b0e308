// Turns the arguments of a file step into those of Node's function.
import type * as fs from 'node:fs';
import {isAbsolute, join, relative, resolve, sep, toNamespacedPath} from 'node:path';
import {existingFolder} from '../../core/errors/place';
import type {FsName} from './types';

/** The positions of the paths among the arguments. A link's target is relative to the link, and so is not one. */
const PATHS: Partial<Record<FsName, number[]>> = {
  copyFile: [0, 1],
  cp: [0, 1],
  link: [0, 1],
  rename: [0, 1],
  symlink: [1],
};

/** A relative path as the process must spell it. Not `resolve`: that would fold `link/..` and drop a final slash. */
function inScope<Path>(path: Path, directory: string | undefined, isPrefix: boolean): Path {
  if (directory === undefined || !(typeof path === 'string' || Buffer.isBuffer(path))) return path;
  if ((path.length === 0 && !isPrefix) || isAbsolute(path.toString()) || directory === existingFolder()) return path;
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  return (typeof path === 'string' ? prefix + path : Buffer.concat([Buffer.from(prefix), path])) as Path;
}

export function changedBy(name: FsName, given: unknown[]): unknown[] {
  const paths = (PATHS[name] ?? [0]).map((index) => given[index]);
  return name === 'rename' ? paths : paths.slice(-1);
}

export function argumentsFor(name: FsName, given: unknown[], directory: string | undefined): unknown[] {
  const isPath = (index: number): boolean => (PATHS[name] ?? [0]).includes(index);
  const args = given.map((arg, index) => (isPath(index) ? inScope(arg, directory, name === 'mkdtemp') : arg));
  if (name === 'readFile') args[1] = withTextDefault(args[1]);
  if (name === 'cp') args[2] = withFilterAsSpelled(given, args);
  // Only the `Sync` function lets the position be left out.
  if (name === 'read' && args.length === 4) args.push(null);
  return args;
}

/** A filter sees paths that start as the script has spelled them. */
function withFilterAsSpelled(given: unknown[], args: unknown[]): unknown {
  const {filter, ...options} = (given[2] ?? {}) as fs.CopyOptions;
  if (typeof filter !== 'function') return given[2];
  // On Windows, Node may give it a path that starts with \\?\.
  const whole = (path: string): string => toNamespacedPath(resolve(path));
  function spelled(path: string, at: number): string {
    const start = given[at];
    if (typeof start !== 'string') return path;
    const below = relative(whole(args[at] as string), whole(path));
    return below ? join(start, below) : start;
  }
  return {...options, filter: (from: string, to: string) => filter(spelled(from, 0), spelled(to, 1))};
}

function withTextDefault(options: unknown): unknown {
  const namesNoEncoding =
    typeof options === 'object' && options && (options as {encoding?: unknown}).encoding === undefined;
  return options === undefined ? 'utf8' : namesNoEncoding ? {...options, encoding: 'utf8'} : options;
}
