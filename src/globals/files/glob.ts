import {now} from '../../core/clock';
import {BOOLEAN, check, checkOptions, COUNT, STRINGS, type Rules} from '../../core/errors/options';
import {emit} from '../../core/events';
import {throwIfCancelled} from '../../core/scopes/context';
import {step} from '../../core/steps/step';
import {poll} from '../../core/scopes/wait';
import type {Operation} from '../../core/operation';
import {absolutePath, enterableFolder, PATH} from '../../core/scopes/directory';
import {PatternSet} from './patterns/pattern-set';
import {walk} from './patterns/walk';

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

/** How long a walk may keep other branches and signals waiting. */
const TURN_MS = 10;

function* matchingPaths(patterns: string | readonly string[], options: GlobOptions): Operation<string[]> {
  // A mistyped folder would only match nothing.
  if (options.cwd !== undefined) enterableFolder(options.cwd, 'glob: the cwd');
  const placed = {...options, cwd: absolutePath(options.cwd ?? '.')};
  emit({type: 'read', source: {patterns: [patterns].flat(), options: placed}});
  const walking = walk(new PatternSet(patterns, placed));
  for (;;) {
    yield* poll();
    throwIfCancelled();
    for (const until = now() + TURN_MS; now() < until;) {
      const {done, value} = walking.next();
      if (done) return value;
    }
  }
}

export const glob = step('glob', (patterns: string | readonly string[], options?: GlobOptions): Operation<string[]> => {
  check('glob: the pattern', patterns, STRINGS);
  return matchingPaths(patterns, checkOptions('glob', options, RULES));
});
