import {Cancellation} from '../errors/types';
import type {Operation} from '../operation';
import {currentContext, shielded} from './context';
import {rootScope, type Cleanup, type Resource, type Scope} from './scope';
import {runState} from '../run';
import {emit} from '../events';

/** The scopes that have something to clean up, oldest first. */
const untidy = new Set<Scope>([rootScope]);

/** A timer can add cleanup to a scope that is over. */
function living(scope: Scope): Scope {
  return scope.hasEnded && scope.parent ? living(scope.parent.surroundings.deferTo) : scope;
}

function add(scope: Scope, list: 'deferred' | 'resources', cleanup: Resource): void {
  // It runs with the directory and environment that it was written in.
  const context = currentContext();
  living(scope)[list].push(Object.assign(() => shielded(cleanup(), context), {isRunning: cleanup.isRunning}));
  untidy.add(living(scope));
  runState.host.signals.arm();
}

export function addDeferred(cleanup: Cleanup): void {
  add(currentContext().scope.surroundings.deferTo, 'deferred', cleanup);
}

export function addResource(release: Resource, scope = currentContext().scope): void {
  add(scope, 'resources', release);
}

export function untidyScopes(): Scope[] {
  return [...untidy].filter((scope) => scope.deferred.length + scope.resources.length > 0).reverse();
}

/**
 * Runs all of a scope's cleanup, last first. The first error is thrown, unless the scope has failed already.
 * Every other error is reported.
 */
export function* cleanUp(scope: Scope, hasFailed: boolean): Operation<void> {
  const first: unknown[] = [];
  const releases = (): boolean => hasFailed || first.length > 0 || scope.options.keepsResources === true;
  for (let next; (next = scope.deferred.pop() ?? (releases() ? scope.resources.pop() : undefined));) {
    try {
      yield* next();
    } catch (error) {
      if (!hasFailed && first.length === 0) first.push(error);
      else if (!(error instanceof Cancellation)) emit({type: 'failure', error, of: 'cleanup'});
    }
  }
  if (scope.parent) {
    const heir = living(scope.parent);
    if (scope.resources.length > 0) untidy.add(heir);
    heir.resources.push(...scope.resources.splice(0));
    untidy.delete(scope);
  }
  if (first.length > 0) throw first[0];
}
