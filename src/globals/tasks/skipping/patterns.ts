// The files that a task's `inputs` and `outputs` stand for.
import {existsSync} from 'node:fs';
import {isAbsolute, resolve} from 'node:path';
import {withSlashes} from '../../../platform';
import {isExclusion, isWithin, PatternSet, type PatternOptions} from '../../files/patterns/pattern-set';
import {findPaths} from '../../files/patterns/walk';

export interface Matches {
  paths: string[];
  /** The patterns that match nothing. */
  unmatched: string[];
}

const INPUTS = {dot: true, expandDirectories: true};
const OUTPUTS = {...INPUTS, onlyFiles: false, followSymbolicLinks: false};

/** `$NAME` among the inputs is a variable. */
export const isVariable = (input: string): boolean => /^\$[A-Za-z_]\w*$/.test(input);

function find(patterns: string[], options: PatternOptions, visited?: string[]): Matches {
  const exclusions = patterns.filter(isExclusion);
  const wanted = patterns.filter((pattern) => !isExclusion(pattern));
  const lists = wanted.map((pattern) => {
    const paths = findPaths(new PatternSet([pattern, ...exclusions], options), visited);
    // A name such as `[id].js` may be meant as it stands.
    if (paths.length > 0 || !existsSync(resolve(options.cwd, pattern))) return paths;
    // On Windows a backslash escapes only after a slash.
    const path = withSlashes(isAbsolute(pattern) ? pattern : `./${pattern}`);
    return findPaths(new PatternSet([path.replace(/[*?[\]{}()]/g, '\\$&'), ...exclusions], options), visited);
  });
  return {
    paths: lists.length === 1 ? lists[0]! : [...new Set(([] as string[]).concat(...lists))],
    unmatched: wanted.filter((_, index) => lists[index]!.length === 0),
  };
}

export function findInputs(cwd: string, inputs: string[], visited: string[]): Matches {
  return find(
    inputs.filter((input) => !isVariable(input)),
    {...INPUTS, cwd},
    visited,
  );
}

/** Folders and links are among them. */
export function findOutputs(cwd: string, outputs: string[]): Matches {
  return find(outputs, {...OUTPUTS, cwd});
}

/** Tells whether a file at a path would be an output. It need not exist. */
export function outputTest(cwd: string, outputs: string[]): (path: string) => boolean {
  const patterns = new PatternSet(outputs, {...OUTPUTS, cwd});
  return (path) => patterns.matches(path);
}

/** A quick test, without which each file would be tried against the outputs of every task. */
export function mayOverlap(...tasks: [[string, string[]], [string, string[]]]): boolean {
  const [own, other] = tasks.map(([cwd, outputs]) => [...new PatternSet(outputs, {...OUTPUTS, cwd}).starts.keys()]);
  return own!.some((a) => other!.some((b) => isWithin(a, b) || isWithin(b, a)));
}
