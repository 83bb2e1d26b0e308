// What both directions need on this machine.
import {mkdirSync, rmSync} from 'node:fs';
import {unguard, guard} from '../../../core/processes/guard';
import {runTool} from '../../../core/processes/tool';
import type {Operation} from '../../../core/operation';
import type {FarTool} from '../far-tool';

export interface Transfer {
  local: string | URL;
  remote: string;
  runThere(tool: FarTool): Operation<string>;
  /** In bytes. */
  progress(done: number, total?: number): void;
}

/** Makes a private folder that is gone afterwards, even if the runner dies. */
export function* withStage(stage: string, use: () => Operation<void>): Operation<void> {
  mkdirSync(stage, {mode: 0o700});
  const guarded = {leftover: stage};
  guard(guarded);
  try {
    yield* use();
  } finally {
    unguard(guarded);
    rmSync(stage, {recursive: true, force: true});
  }
}

export function* tar(args: string[], cwd: string): Operation<void> {
  // Without the variable, macOS adds a ._ file for each one.
  const {ok, stderr} = yield* runTool(['tar', ...args], {cwd, env: {COPYFILE_DISABLE: 1}});
  if (!ok) throw new Error(stderr.trim());
}
