import {chmodSync, mkdirSync, readdirSync, realpathSync, rmSync} from 'node:fs';
import {dirname, join, sep} from 'node:path';
import {addResource} from '../../core/scopes/cleanup';
import {step} from '../../core/steps/step';
import {scratchPath} from '../../core/scratch';
import {immediately, type Operation} from '../../core/operation';
import {IS_WINDOWS} from '../../platform';

function remove(folder: string): void {
  // Windows removes no folder that a process is in.
  if (IS_WINDOWS && (process.cwd() + sep).startsWith(folder + sep)) process.chdir(dirname(folder));
  try {
    rmSync(folder, {recursive: true, force: true});
  } catch {
    // Some tools, such as Go, leave folders that cannot be written.
    unlock(folder);
    rmSync(folder, {recursive: true, force: true, maxRetries: 3});
  }
}

function unlock(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, {withFileTypes: true}))
    if (entry.isDirectory()) unlock(join(folder, entry.name));
}

/** It is real in a dry run too: nothing of it is left afterwards. */
export const tempDir = step('tempDir', (): Operation<string> =>
  immediately(() => {
    const made = scratchPath();
    mkdirSync(made, {mode: 0o700});
    const folder = realpathSync(made);
    addResource(() => immediately(() => remove(folder)));
    return folder;
  }),
);
