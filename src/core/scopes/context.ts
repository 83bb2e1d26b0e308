// Which scope the running code belongs to. It follows callbacks and promises.
import type {AsyncLocalStorage} from 'node:async_hooks';
import {resolve} from 'node:path';
import type {Cancellation} from '../errors/types';
import {isBlocking, runBlocking, runEagerly, type Boxed, type Operation} from '../operation';
import {rootScope, Scope, type ScopeOptions, type Surroundings} from './scope';

export interface Context {
  scope: Scope;
  /** While it is up, cancellation does not reach this code. It is an object because a context cannot be left. */
  shield?: {isUp: boolean};
  /** The middleware and the modules that are running this code, and must not be entered again. */
  inside?: readonly unknown[];
}

const ROOT_CONTEXT: Context = {scope: rootScope};

/** Made on first need, because it slows every promise down on Node 20 and 22. */
const contexts: {storage?: AsyncLocalStorage<Context>} = {};

function openStorage(): AsyncLocalStorage<Context> {
  return (contexts.storage ??= new (process.getBuiltinModule('node:async_hooks').AsyncLocalStorage)());
}

export function currentContext(): Context {
  return contexts.storage?.getStore() ?? ROOT_CONTEXT;
}

export function surroundings(): Surroundings {
  return currentContext().scope.surroundings;
}

export function currentDirectory(): string {
  return surroundings().directory.path ?? process.cwd();
}

export function resolveHere(path: string): string {
  return resolve(currentDirectory(), path);
}

export function childScope(options: ScopeOptions = {}, {scope, shield}: Context = currentContext()): Scope {
  return new Scope(scope, {isDetached: shield?.isUp, ...options});
}

export function* inContext<T>(context: Context, operation: Operation<T>): Operation<T> {
  if (isBlocking()) return openStorage().run(context, () => runBlocking(operation));
  const outcome = openStorage().run(context, () => runEagerly(operation));
  return (outcome instanceof Promise ? ((yield outcome) as Boxed<T>) : outcome).value;
}

export function inside<T>(token: unknown, operation: Operation<T>): Operation<T> {
  const context = currentContext();
  return inContext({...context, inside: [...(context.inside ?? []), token]}, operation);
}

export function isInside(token: unknown): boolean {
  return currentContext().inside?.includes(token) ?? false;
}

/** Runs an operation that cancellation must not stop. */
export function shielded<T>(operation: Operation<T>, context = currentContext()): Operation<T> {
  return inContext({...context, shield: {isUp: true}}, operation);
}

/** Shields a `finally` block, and returns the function that ends it. */
export function shield(waits: boolean): (() => void) | undefined {
  const context = currentContext();
  if (context.shield?.isUp || !(waits || context.scope.cancellation)) return undefined;
  const raised = {isUp: true};
  openStorage().enterWith({...context, shield: raised});
  context.scope.addWork(1);
  return () => {
    raised.isUp = false;
    context.scope.addWork(-1);
  };
}

/** An async function that suspends in a `finally` block must not leave its shield to its caller. */
export function keepingContext<T>(work: () => T): T {
  const context = currentContext();
  try {
    return work();
  } finally {
    if (currentContext() !== context) openStorage().enterWith(context);
  }
}

/** The scope whose cancellation reaches the running code. */
export function exposedScope(): Scope | undefined {
  const {scope, shield} = currentContext();
  return shield?.isUp ? undefined : scope;
}

export function throwIfCancelled(): void {
  const cancellation = exposedScope()?.cancellation;
  if (cancellation) throw cancellation;
}

export function onCancel(listener: (cancellation: Cancellation) => void): () => void {
  return exposedScope()?.onCancel(listener) ?? ((): void => {});
}
