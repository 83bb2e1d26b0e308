// Compiles the script files that plain code requires.
import {extname} from 'node:path';
import {addHook} from 'pirates';
import {isScriptFile} from '../src/core/errors/sources';
import {fail} from '../src/core/lifetime/ending';
import {loadersByExtension, moduleCache} from '../src/modules/node-module';
import {isScriptPath, SCRIPT_EXTENSIONS} from '../src/modules/script-files';
import {startReporting} from '../src/reporters';
import {codeToRun} from './library';

let isHooked = false;

/** @param entry A script file too, whatever its extension. */
export function hookRequire(entry?: string): void {
  if (isHooked) return;
  isHooked = true;
  // An entry that does not compile never opens the runtime, and its failure must be shown too.
  startReporting();
  for (const extension of ['.mjs', '.mts']) loadAsCommonJS(extension);
  const exts = [...new Set([...SCRIPT_EXTENSIONS, extname(entry ?? '')])];
  addHook(compile, {exts, matcher: (file) => file === entry || isScriptPath(file), ignoreNodeModules: false});
}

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
