// A linked package is script code, but a large one that needs nothing of the compiler is not worth its seconds.
import {createRequire, isBuiltin} from 'node:module';
import {isScriptPath} from '../src/modules/script-files';
import type {Library} from '../src/transform/library';
import {cached} from './cache';
import {compileFile, readScript, withCompiler} from './compile';
import {readSource} from './source';

/** A smaller package is quick to compile, and then steps can suspend through it whenever they come. */
const LEAST_CHARACTERS = 50_000;

const libraries = new Map<string, string>();

/** Looks at the entry of a package and at all that it requires. They run as they are only if each of them can. */
export function considerPackage(entry: string): void {
  const found = new Map([[entry, '']]);
  let characters = 0;
  try {
    for (const file of found.keys()) {
      const source = readSource(file);
      const library = /\.[cm]?js$/.test(file) && libraryOf(file, source);
      if (!library) return;
      found.set(file, library.code);
      characters += source.length;
      const files = library.requires
        .filter((each) => !isBuiltin(each))
        .map((each) => createRequire(file).resolve(each));
      for (const next of files) if (isScriptPath(next) && !found.has(next)) found.set(next, '');
    }
  } catch {
    // Loading it as a script file finds the file in another way, or says what is wrong.
    return;
  }
  if (characters >= LEAST_CHARACTERS) for (const [file, code] of found) libraries.set(file, code);
}

function libraryOf(file: string, source: string): Library | null {
  return cached([process.version, 'library'], source, () => withCompiler(file, ({asLibrary}) => asLibrary(source)));
}

/** The code to run for a file that another loads. */
export function codeToRun(file: string, options: {required?: boolean}): string {
  if (!libraries.has(file)) return compileFile(file, options).code;
  readScript(file);
  return libraries.get(file)!;
}
