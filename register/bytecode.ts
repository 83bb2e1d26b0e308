// Loads one of the large bundles with the bytecode that V8 made of it in an earlier run.
import {closeSync, openSync, readFileSync} from 'node:fs';
import {join} from 'node:path';
import {Script} from 'node:vm';
import {once} from '../src/core/once';
import {BUILD_FOLDER, BUILD_ID, IS_WINDOWS} from '../src/platform';
import {CacheEntry, IS_CACHE_LASTING} from './cache';

const bundles = new Map<string, unknown>();

/** A bundle that another asks for is opened at once, and loaded when its modules are first wanted. */
function requireInBundle(specifier: string): unknown {
  if (!specifier.startsWith('./')) return require(specifier);
  const name = specifier.slice('./'.length);
  if (bundles.has(name)) return bundles.get(name);
  // On Windows an open file would keep its folder from being removed.
  if (IS_WINDOWS) return loadBundle(name);
  const descriptor = openSync(join(BUILD_FOLDER, name), 'r');
  const modules = once(() => loadBundle<{modules: object}>(name, descriptor).modules);
  return bundles.set(name, Object.defineProperty({}, 'modules', {get: modules})).get(name);
}

export function loadBundle<Exports>(name: string, descriptor?: number): Exports {
  const filename = join(BUILD_FOLDER, name);
  // The bundles are ASCII, which is quickest to read as latin1.
  const source = readFileSync(descriptor ?? filename, 'latin1');
  if (descriptor !== undefined) closeSync(descriptor);
  const key = [BUILD_ID, process.version, process.arch, filename].join('\n');
  // Bytecode that was made for coverage has counters in it.
  const entry = IS_CACHE_LASTING && !process.env.NODE_V8_COVERAGE ? new CacheEntry('bytecode-1', key) : undefined;
  const cachedData = entry?.read();
  const script = new Script(source, {filename, cachedData});
  // Only at the end does it hold the functions that a run needs.
  if (entry && (!cachedData || script.cachedDataRejected))
    process.once('exit', () => entry.write(() => script.createCachedData()));
  const module = {exports: {} as Exports};
  script.runInThisContext()(module, requireInBundle, filename, BUILD_FOLDER);
  bundles.set(name, module.exports);
  return module.exports;
}
