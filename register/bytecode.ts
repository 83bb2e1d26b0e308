// Loads the bundle that holds Babel, with the bytecode that V8 made of it last time.
import {readFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import {join} from 'node:path';
import {Script} from 'node:vm';
import {BUILD_FOLDER, BUILD_ID} from '../src/platform';
import {CacheEntry} from './cache';

type Compiler = typeof import('../src/transform/compiler');

let compiler: Compiler | undefined;

export function withBytecode<T>(work: (compiler: Compiler) => T): T {
  if (compiler) return work(compiler);
  const filename = join(BUILD_FOLDER, 'compiler.js');
  const entry = new CacheEntry('bytecode-1', [BUILD_ID, process.version, process.arch, filename].join('\n'));
  const cachedData = entry.read();
  const script = new Script(
    `(function (module, require, __filename, __dirname) {${readFileSync(filename, 'latin1')}\n})`,
    {filename, cachedData},
  );
  const module = {exports: {} as Compiler};
  script.runInThisContext()(module, createRequire(filename), filename, BUILD_FOLDER);
  const result = work((compiler = module.exports));
  // Only after some work does it hold the functions that the work needs.
  if (entry.isUsable && (!cachedData || script.cachedDataRejected)) entry.write(script.createCachedData());
  return result;
}
