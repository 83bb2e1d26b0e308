// Compiles the script files that plain code requires.
import {extname} from 'node:path';
import {addHook} from 'pirates';
import {isScriptFile} from '../src/core/errors/sources';
import {fail} from '../src/core/lifetime/ending';
import {loadersByExtension, moduleCache} from '../src/modules/node-module';
import {isScriptPath, SCRIPT_EXTENSIONS} from '../src/modules/script-files';
import {once} from '../src/core/once';
import {runState} from '../src/core/run';
import {codeToRun} from './library';

/** The entry is a script file too, whatever its extension. */
export const hookRequire = once((): void => {
  const entry = runState.entryFile;
  for (const extension of ['.mjs', '.mts']) loadAsCommonJS(extension);
  const exts = [...new Set([...SCRIPT_EXTENSIONS, extname(entry ?? '')])];
  addHook(compile, {exts, matcher: (file) => file === entry || isScriptPath(file), ignoreNodeModules: false});
});

/** Node 22.13 has loaders for these that go straight to its ES module loader, past pirates. */
function loadAsCommonJS(extension: string): void {
  const {[extension]: own, '.js': common} = loadersByExtension;
  if (own) loadersByExtension[extension] = (module, file) => (isScriptPath(file) ? common! : own)(module, file);
}

/** Node has read the file as UTF-8, which it may not be. */
function compile(_: string, file: string): string {
  try {
    // As through `createRequire`: a script sees what it loads finished, by whatever way.
    const required = isScriptFile(moduleCache[file]?.parent?.filename ?? '');
    return codeToRun(file, required ? {required} : {});
  } catch (error) {
    if (moduleCache[file] !== process.mainModule) throw error;
    fail(error);
    return ';';
  }
}
