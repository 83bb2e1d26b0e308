import {existsSync, mkdirSync, statSync} from 'node:fs';
import {isAbsolute, join, resolve} from 'node:path';
import {IS_MAC, IS_WINDOWS} from '../platform';

function rootFolder(): string | undefined {
  const {TOOLING_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME} = process.env;
  if (TOOLING_CACHE_DIR) return resolve(TOOLING_CACHE_DIR);
  const inHome = HOME && join(HOME, IS_MAC ? 'Library/Caches' : '.cache');
  const base = [IS_WINDOWS ? LOCALAPPDATA : XDG_CACHE_HOME, inHome].find((path) => path && isAbsolute(path));
  return base && join(base, 'tooling-js');
}

/** Found before the script can change its directory or its environment. */
const ROOT = rootFolder();

export function hasCacheFolder(name: string): boolean {
  return ROOT !== undefined && existsSync(join(ROOT, name));
}

/**
 * A private folder in the cache, or nothing if there can be none.
 * @param name Ends in the version of its format.
 */
export function cacheFolder(name: string): string | undefined {
  if (!ROOT) return undefined;
  const folder = join(ROOT, name);
  try {
    const stats = statSync(folder, {throwIfNoEntry: false});
    if (!stats) mkdirSync(folder, {recursive: true, mode: 0o700});
    const {uid, mode} = stats ?? statSync(folder);
    // What is cached gets run, so nobody else may have written it.
    return IS_WINDOWS || (uid === process.geteuid!() && (mode & 0o022) === 0) ? folder : undefined;
  } catch {
    return undefined;
  }
}
