// What compiled code loads. Each compiled file opens a handle, and makes all its calls through it.
import type {Mistake, ScriptHeader} from '../plugin/protocol';
import {describe, describeClass} from './core/closures';
import {once} from './core/once';
import {registerScript} from './core/errors/stack';
import {shield} from './core/scopes/context';
import {interruptibleAwait} from './core/scopes/interrupt';
import {Each, Variable} from './core/steps/arguments';
import {guardPromise} from './core/scopes/promise-handlers';
import {warnOnce} from './core/scopes/say';
import {print} from './core/lifetime/streams';
import {foreignGlobals} from './modules/foreign-globals';
import {withOptionalWords} from './core/steps/optional-words';
import {globals} from './globals';
import {watchProcess} from './core/lifetime/process';
import {moduleSystemFor} from './modules/module-system';
import {topLevelRunnerFor} from './modules/top-level-runner';
import {
  askedFor,
  begin,
  block,
  call,
  enter,
  enterAsync,
  leave,
  passing,
  PENDING,
  start,
  started,
  take,
} from './core/steps/calls';
import {binding, teachIntrinsics} from './core/steps/intrinsics';
import {reach} from './core/steps/reach';
import {startReporting} from './reporters';

const observing = once((): typeof import('./globals/stages/keys/observe') => require('./globals/stages/keys/observe'));

const SHARED = {
  globals,
  PENDING,
  call,
  start,
  block,
  take,
  started,
  passing,
  begin,
  binding,
  enter,
  leave,
  enterAsync,
  shield,
  guard: guardPromise,
  guardHandler: (value: unknown): unknown => guardPromise(value, true),
  print,
  onForeignGlobals: (rebind: () => void): unknown => foreignGlobals.listeners.push(rebind),
  optional: withOptionalWords,
  interruptible: interruptibleAwait,
  each: (items: unknown, fn: unknown, receiver?: unknown): Each => new Each(items, fn, receiver),
  variable: (read: () => unknown): Variable => new Variable(read),
  describe,
  describeClass,
  observed: (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => observing().observed(env),
};

const FIRST_RUNTIME = Symbol.for('tooling-js.runtime');

type Commands = typeof import('./commands');

const ownCommands = (): Commands => require('./commands');
const shared = process as {[FIRST_RUNTIME]?: typeof openHere & {commands?: typeof ownCommands}};

teachIntrinsics();

/** For compiled code only. What it returns can change from one release to the next, but stays able to run old output. */
export function open(header: ScriptHeader): object {
  // A compiled package may bring another copy of the runtime. Two would not understand each other's calls or scopes.
  shared[FIRST_RUNTIME] ??= Object.assign(openHere, {commands: ownCommands});
  return shared[FIRST_RUNTIME](header, open);
}

/** For `tooling-js/commands`. Within a script they must be those of its runtime, or they would escape a dry run. */
export function commands(): Commands {
  const first = shared[FIRST_RUNTIME];
  if (first && !first.commands)
    throw new Error('tooling-js/commands cannot be used in a script that an older tooling-js runs.');
  return (first?.commands ?? ownCommands)();
}

/** @param called The function that the compiled code has called. */
function openHere(header: ScriptHeader, called: typeof open): object {
  const module = header.module || undefined;
  const filename = header.filename === undefined ? undefined : decodeURIComponent(header.filename);
  const codeFile = registerScript(filename, header.mappings, called);
  watchProcess();
  startReporting();
  const mistakes = JSON.parse(decodeURIComponent(header.mistakes ?? '[]')) as Mistake[];
  for (const {message, ...position} of mistakes)
    warnOnce(message, {file: filename ?? codeFile ?? '[script]', ...position});
  // Code that `eval` runs sees the module of its host.
  const runner = topLevelRunnerFor(header, codeFile === module?.filename ? module : undefined);
  const modules = moduleSystemFor(filename ?? codeFile, module);
  const own = modules.commonJS.module as NodeJS.Module;
  const facts = reach.join(header.reach, own.filename, own === process.mainModule);
  return {...SHARED, ...runner, ...modules, facts, asked: askedFor(facts)};
}
