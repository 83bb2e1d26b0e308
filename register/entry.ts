import {resolve} from 'node:path';
import {resolveFile} from '../src/modules/resolve';
import {isUsersOwn} from '../src/modules/script-files';
import {runState} from '../src/core/run';

/** The script that `node` was asked to run, whatever its extension, unless it is running already. */
export function pendingEntry(): string | undefined {
  const [, given] = process.argv;
  const file = given && !process.mainModule ? resolveFile(resolve(given), __filename) : undefined;
  return file && isUsersOwn(file) ? file : undefined;
}

/** Also the `initialize` hook of Node's loader thread, which has no `argv`. */
export function initialize(file: string | undefined): void {
  runState.entryFile = file;
}

export function isEntry(file: string): boolean {
  return file === runState.entryFile;
}
