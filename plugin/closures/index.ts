// Tells the runtime what each function is made of, for the keys of tasks and stages. Other scripts get none of this.
import type {types as t, NodePath} from '@babel/core';

export {describeClosures} from './describe';
export {findClosures} from './find';

export interface ClosureOptions {
  /** A file that is loaded already has tasks or stages, which may name the functions of this one. */
  describes?: boolean;
}

export function needsClosures({scope}: NodePath<t.Program>, {describes}: ClosureOptions): boolean {
  return describes || scope.hasGlobal('task') || scope.hasGlobal('stage');
}
