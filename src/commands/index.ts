// `tooling-js/commands`: the runners of scripts, for plain programs.
import {isPlainProgram} from '../core/lifetime/process';
import {runState} from '../core/run';
import {sh as step} from '../globals/commands';
import type {Runner} from '../globals/commands/runner-types';
import {promisedRunner} from './promised';
import type {PromisedConnect, PromisedRunner} from './types';

type Remote = typeof import('../globals/remote');

function connector<Name extends 'ssh' | 'docker' | 'kube'>(name: Name): PromisedConnect<Remote[Name]> {
  function connect(...args: unknown[]): unknown {
    const remote: Remote = require('../globals/remote');
    return promisedRunner(Reflect.apply(remote[name], undefined, args) as Runner);
  }
  return Object.defineProperty(connect, 'name', {value: name}) as PromisedConnect<Remote[Name]>;
}

/** Runs a command, shows its output and gives its stdout. Rejects if it fails. */
export const sh = promisedRunner(step) as PromisedRunner;
/** Returns a runner, like `sh`, for another machine. */
export const ssh = connector('ssh');
/** Returns a runner, like `sh`, for a running container. */
export const docker = connector('docker');
/** Returns a runner, like `sh`, for a Kubernetes pod. */
export const kube = connector('kube');

// The guard would end jobs and connections too, but only after whatever follows this program has begun.
process.on('exit', () => {
  if (isPlainProgram()) for (const stop of [...runState.emergencyStops, ...runState.endHooks]) stop(undefined);
});
