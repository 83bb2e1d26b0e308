import {resolve} from 'node:path';
import {resolveFile} from '../src/modules/resolve';

let entry: string | undefined;

/** The file that `node` was asked to run, unless it is running already. */
export function pendingEntry(): string | undefined {
  const [, given] = process.argv;
  return given && !process.mainModule ? resolveFile(resolve(given), __filename) : undefined;
}

/** Also the `initialize` hook of Node's loader thread, which has no `argv`. */
export function initialize(file: string | undefined): void {
  entry = file;
}

export function isEntry(file: string): boolean {
  return file === entry;
}
