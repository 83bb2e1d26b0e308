// What shows only as a body runs: what it reads, and what it leaves behind.
import {listen, type Source} from '../../../core/events';
import {once} from '../../../core/once';
import {immediately} from '../../../core/operation';
import {currentContext} from '../../../core/scopes/context';
import type {Resource, Scope} from '../../../core/scopes/scope';
import {announcing, variablesInCommand} from './environment';

type Observer = (source: Source) => void;

const observers = new WeakMap<Scope, Observer[]>();

function observersHere(): Observer[] {
  const found: Observer[] = [];
  for (let scope: Scope | undefined = currentContext().scope; scope; scope = scope.parent)
    found.push(...(observers.get(scope) ?? []));
  return found;
}

const startListening = once(() =>
  listen((event) => {
    const isCommand = event.type === 'began' && event.span.kind === 'command';
    if (event.type !== 'read' && !isCommand) return;
    const sources =
      event.type === 'read' ? [event.source] : variablesInCommand(event.span.name).map((variable) => ({variable}));
    for (const observer of observersHere()) sources.forEach(observer);
  }),
);

/** Calls back before each thing that is read in the scope, or in one inside it. */
export function observe(scope: Scope, observer: Observer): void {
  startListening();
  observers.set(scope, [...(observers.get(scope) ?? []), observer]);
}

/** What compiled code has in place of `env` and `process.env`. */
export function observed(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return typeof env === 'object' && env && observersHere().length > 0 ? announcing(env) : env;
}

/** Call it before the scope runs. Once that has ended, the list has the jobs and folders that it left to its parent. */
export function leftoversOf(scope: Scope): Resource[] {
  const left: Resource[] = [];
  // What is deferred first runs last.
  scope.deferred.push(() =>
    immediately(() => left.push(...scope.resources.filter(({isRunning}) => isRunning?.() ?? true))),
  );
  return left;
}
