import {isAbsolute} from 'node:path';
import {BOOLEAN, check, checkOptions, COUNT, STRINGS, type Rules} from '../../core/errors/options';
import {currentDirectory} from '../../core/scopes/context';
import {step} from '../../core/steps/step';
import {wait} from '../../core/scopes/wait';
import type {Operation} from '../../core/operation';
import {absolutePath, enterableFolder, PATH} from './directories';

export interface GlobOptions {
  cwd?: string | URL;
  ignore?: string | readonly string[];
  /** Lets `*` match names that start with a dot. */
  dot?: boolean;
  absolute?: boolean;
  /** With `false`, folders match too. */
  onlyFiles?: boolean;
  onlyDirectories?: boolean;
  /** A folder stands for all the files in it. */
  expandDirectories?: boolean;
  followSymbolicLinks?: boolean;
  caseSensitiveMatch?: boolean;
  /** How many levels of folders to search. */
  deep?: number;
}

const RULES: Rules<GlobOptions> = {
  cwd: PATH,
  ignore: STRINGS,
  dot: BOOLEAN,
  absolute: BOOLEAN,
  onlyFiles: BOOLEAN,
  onlyDirectories: BOOLEAN,
  expandDirectories: BOOLEAN,
  followSymbolicLinks: BOOLEAN,
  caseSensitiveMatch: BOOLEAN,
  deep: COUNT,
};

export function* matchingPaths(patterns: string | readonly string[], given: GlobOptions): Operation<string[]> {
  const tinyglobby: typeof import('tinyglobby') = require('tinyglobby');
  const list = [patterns].flat();
  const wanted = list.filter((pattern) => !isExclusion(pattern));
  // As in a shell, a final slash asks for folders, and an absolute pattern gives absolute paths.
  const onlyDirectories = !given.expandDirectories && wanted.every((pattern) => pattern.endsWith('/'));
  const absolute = wanted.every(isAbsolute);
  // A mistyped folder would only match nothing.
  if (given.cwd !== undefined) enterableFolder(given.cwd, 'glob: the cwd');
  const cwd = given.cwd === undefined ? currentDirectory() : absolutePath(given.cwd);
  const options = {expandDirectories: false, onlyDirectories, absolute, ...given, cwd};
  const paths = yield* wait({
    suspend: () => tinyglobby.glob(list, options),
    block: () => tinyglobby.globSync(list, options),
  });
  return paths.map((path) => path.replace(/(?<=.)\/$/, '')).sort();
}

export function isExclusion(pattern: string): boolean {
  return /^!(?!\()/.test(pattern);
}

export const glob = step('glob', (patterns: string | readonly string[], options?: GlobOptions): Operation<string[]> => {
  check('glob: the pattern', patterns, STRINGS);
  return matchingPaths(patterns, checkOptions('glob', options, RULES));
});
