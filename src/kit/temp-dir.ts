import {chmodSync, mkdirSync, readdirSync, realpathSync, rmSync} from 'node:fs';
import {join} from 'node:path';
import {addResource} from '../flow/cleanup';
import {step} from '../flow/step';
import {scratchPath} from '../scratch';
import {immediately, type Task} from '../steps/task';

function remove(folder: string): void {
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
export const tempDir = step('tempDir', (): Task<string> =>
  immediately(() => {
    const made = scratchPath();
    mkdirSync(made, {mode: 0o700});
    const folder = realpathSync(made);
    addResource(() => immediately(() => remove(folder)));
    return folder;
  }),
);
