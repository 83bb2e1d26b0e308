import {openSync, unlinkSync} from 'node:fs';
import {basename, dirname, join} from 'node:path';
import {IS_WINDOWS} from '../platform';

/** Unique among all runs on a machine, for practical purposes. It is no secret. */
export function uniqueName(): string {
  return [Math.random(), Math.random()].map((random) => random.toString(36).slice(2, 11).padEnd(9, '0')).join('');
}

/** A path in the system's temporary folder that nothing has yet. */
export function scratchPath(): string {
  // Loading node:os for this would be a measurable part of starting up.
  const folder = IS_WINDOWS ? process.env.TEMP : process.env.TMPDIR || process.env.TMP || process.env.TEMP;
  return join(folder || '/tmp', `tooling-${uniqueName()}`);
}

/** A name beside a file, from which a rename can replace it in one move. */
export function stagingPath(file: string): string {
  return join(dirname(file), `.${basename(file).slice(0, 50)}.${uniqueName()}`);
}

/** Opens a private file that is gone when it is closed, however the process ends. */
export function openScratchFile(): number {
  const file = scratchPath();
  const descriptor = openSync(file, 'wx+', 0o600);
  unlinkSync(file);
  return descriptor;
}
