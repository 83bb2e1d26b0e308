// What both directions need on this machine.
import {mkdirSync, rmSync} from 'node:fs';
import {discharge, entrust} from '../../../core/processes/guard';
import {runTool} from '../../../core/processes/tool';
import type {Task} from '../../../core/operation';
import type {Errand} from '../far-tool';

export interface Transfer {
  local: string | URL;
  remote: string;
  runThere(errand: Errand): Task<string>;
}

/** Makes a private folder that is gone afterwards, even if the runner dies. */
export function* withStage(stage: string, use: () => Task<void>): Task<void> {
  mkdirSync(stage, {mode: 0o700});
  const charge = {leftover: stage};
  entrust(charge);
  try {
    yield* use();
  } finally {
    discharge(charge);
    rmSync(stage, {recursive: true, force: true});
  }
}

export function* tar(args: string[], cwd: string): Task<void> {
  // Without the variable, macOS adds a ._ file for each one.
  const {ok, stderr} = yield* runTool(['tar', ...args], {cwd, env: {COPYFILE_DISABLE: 1}});
  if (!ok) throw new Error(stderr.trim());
}
