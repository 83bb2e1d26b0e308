// Loads one of the large bundles with the bytecode that V8 made of it in an earlier run.
import {readFileSync} from 'node:fs';
import {join} from 'node:path';
import {Script} from 'node:vm';
import {BUILD_FOLDER, BUILD_ID} from '../src/platform';
import {CacheEntry, IS_CACHE_LASTING} from './cache';

const loaded = new Map<string, unknown>();

/** The two halves of the runtime ask for each other. */
function requireInBundle(specifier: string): unknown {
  if (specifier !== './core.js' && specifier !== './more.js') return require(specifier);
  return loaded.get(specifier.slice(2)) ?? loadBundle('more.js');
}

export function loadBundle<Exports>(name: 'core.js' | 'more.js' | 'compiler.js'): Exports {
  const filename = join(BUILD_FOLDER, name);
  const key = [BUILD_ID, process.version, process.arch, filename].join('\n');
  // Bytecode that was made for coverage has counters in it.
  const entry = IS_CACHE_LASTING && !process.env.NODE_V8_COVERAGE ? new CacheEntry('bytecode-1', key) : undefined;
  const cachedData = entry?.read();
  // The bundles are ASCII, which is quickest to read as latin1.
  const script = new Script(readFileSync(filename, 'latin1'), {filename, cachedData});
  // Only at the end does it hold the functions that a run needs.
  if (entry && (!cachedData || script.cachedDataRejected))
    process.once('exit', () => entry.write(() => script.createCachedData()));
  const module = {exports: {} as Exports};
  script.runInThisContext()(module, requireInBundle, filename, BUILD_FOLDER);
  loaded.set(name, module.exports);
  return module.exports;
}
