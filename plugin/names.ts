import type {NodePath} from '@babel/core';

/** The variables that the plugin adds. None is a name that the script uses. */
export interface Names {
  /** The file's handle on the runtime. */
  runtime: string;
  /** How the current function was called: see `Use`. */
  use: string;
  /** Holds a receiver or a result, and is always read before anything else can run. */
  temp: string;
  /** Parts of the runtime that an ordinary body uses, under names of their own because that takes less of its frame. */
  asked: string;
  begin: string;
  passing: string;
  fresh(hint: string): string;
}

export function chooseNames(program: NodePath): Names {
  const runtime = program.scope.generateUid('tooling');
  // Babel's own generator tries each number from the start, which is quadratic.
  let count = 0;
  const fresh = (hint: string): string => `${runtime}$${hint}${++count}`;
  const [asked, begin, passing] = [`${runtime}$asked`, `${runtime}$begin`, `${runtime}$passing`];
  const [use, temp] = [program.scope.generateUid('use'), program.scope.generateUid('value')];
  return {runtime, use, temp, asked, begin, passing, fresh};
}
