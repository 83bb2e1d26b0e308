import Module from 'node:module';
import {join} from 'node:path';
import {pathToFileURL} from 'node:url';
import {FOREIGN_USE} from '../plugin/protocol';
import {fail} from '../src/core/lifetime/ending';
import {scriptNamespace} from '../src/modules/namespace';
import {runAsMain} from '../src/modules/node-module';
import {loadScript, provideCompiler} from '../src/modules/script-files';
import {BUILD_FOLDER, HAS_SOUND_SYNC_HOOKS} from '../src/platform';
import {startReporting} from '../src/reporters';
import {runEagerly, type Boxed} from '../src/core/operation';
import {compileFile} from './compile';
import {initialize, pendingEntry} from './entry';
import {load} from './import-hook';
import {codeToRun, considerPackage} from './library';
import {hookRequire} from './require-hook';

provideCompiler({codeToRun: (file) => codeToRun(file, {required: true}), considerPackage});

/** What `tooling-js/register` does. */
export function register(): void {
  // A script that cannot be compiled fails before the runtime is opened.
  startReporting();
  const entry = pendingEntry();
  initialize(entry);
  hookRequire();
  if (HAS_SOUND_SYNC_HOOKS) {
    (Module as unknown as {registerHooks(hooks: object): void}).registerHooks({load});
  } else if (process.getBuiltinModule('node:worker_threads').isMainThread) {
    // The loader's own thread runs `node -r` again.
    Module.register(pathToFileURL(join(BUILD_FOLDER, 'hooks.mjs')), {data: entry});
  }
}

/** For the stand-in of the file that `node` runs. */
export function runEntry(file: string): void {
  try {
    runAsMain(file, compileFile(file).code);
  } catch (error) {
    fail(error);
  }
}

/** For the stand-in of a file that plain code imports. */
export async function importScript(file: string, query: string): Promise<Boxed<unknown>> {
  const {value} = await runEagerly(loadScript(file, undefined, FOREIGN_USE, file + query));
  return {value: scriptNamespace(value)};
}
