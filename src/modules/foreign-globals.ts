// A script that loads the globals of zx or ShellJS means theirs, in all of its files.
import {BRINGS_GLOBALS} from '../../plugin/globals';

export const foreignGlobals = {
  areLoaded: false,
  /** Each makes a file that has started already look its globals up again. */
  listeners: [] as Array<() => void>,
};

export function noteForeignGlobals(specifier: string): void {
  if (!BRINGS_GLOBALS.test(specifier)) return;
  foreignGlobals.areLoaded = true;
  for (const rebind of foreignGlobals.listeners) rebind();
}
