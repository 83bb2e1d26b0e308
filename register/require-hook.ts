// Compiles the script files that plain code requires.
import {addHook} from 'pirates';
import {fail} from '../src/lifetime/ending';
import {moduleCache} from '../src/modules/node-module';
import {isScriptPath, SCRIPT_EXTENSIONS} from '../src/modules/script-files';
import {compileFile} from './compile';

let isHooked = false;

export function hookRequire(): void {
  if (isHooked) return;
  isHooked = true;
  addHook(compile, {exts: SCRIPT_EXTENSIONS, matcher: isScriptPath, ignoreNodeModules: false});
}

/** Node has read the file as UTF-8, which it may not be. */
function compile(_: string, file: string): string {
  try {
    return compileFile(file).code;
  } catch (error) {
    if (moduleCache[file] !== process.mainModule) throw error;
    fail(error);
    return ';';
  }
}
