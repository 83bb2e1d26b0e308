// What both directions need on this machine.
import {mkdirSync} from 'node:fs';
import {runTool} from '../../../core/processes/tool';
import {systemFolder} from '../../../core/processes/windows/find';
import {IS_MAC, IS_WINDOWS} from '../../../platform';
import type {Operation} from '../../../core/operation';
import type {FarTool} from '../far-tool';
import {removingAfter} from '../../../core/processes/leftover';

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
  yield* removingAfter(stage, use);
}

/** Without this variable, the tar of macOS adds a ._ file for each one. */
export const NO_APPLE_DOUBLE = 'COPYFILE_DISABLE';

export function* tar(args: string[], cwd: string): Operation<void> {
  // Git's tar would take C: for a host. That of macOS packs attributes, of each of which GNU's complains.
  const program = IS_WINDOWS ? [`${systemFolder(process.env)}\\tar.exe`] : IS_MAC ? ['tar', '--no-xattrs'] : ['tar'];
  const {ok, stderr} = yield* runTool([...program, ...args], {cwd, env: {[NO_APPLE_DOUBLE]: 1}});
  if (!ok) throw new Error(stderr.trim());
}
