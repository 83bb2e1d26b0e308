// A linked package is script code, but a large one that needs nothing of the compiler is not worth its seconds.
import {createRequire, isBuiltin} from 'node:module';
import {isScriptPath} from '../src/modules/script-files';
import type {Library} from '../src/transform/library';
import {cached} from './cache';
import {compileFile, readScript, withCompiler} from './compile';
import {mayHandOverStep} from './look-ahead';
import {readSource} from './source';

/** A smaller package is quick to compile, and then steps can suspend through it whenever they come. */
const LEAST_CHARACTERS = 50_000;

const libraries = new Map<string, Library>();

/** The files of a package run as they are only if each of them can, and no step can ever get into them. */
export function considerPackage(entry: string): void {
  try {
    const own = filesOf(entry);
    if (own.size === 0) return;
    if (!mayHandOverStep(new Map([...libraries, ...own]), filesOf)) for (const each of own) libraries.set(...each);
  } catch {
    // Loading a script file finds it in another way, or says what is wrong.
  }
}

/** The entry of a package and all that it requires. None, if it is small or one of them has to be compiled. */
function filesOf(entry: string): Map<string, Library> {
  const found = new Map<string, Library>();
  const files = new Set([entry]);
  let characters = 0;
  for (const file of files) {
    const source = readSource(file);
    const library = /\.[cm]?js$/.test(file) && libraryOf(file, source);
    if (!library) return new Map();
    found.set(file, library);
    characters += source.length;
    for (const specifier of library.requires.filter((each) => !isBuiltin(each))) {
      const next = createRequire(file).resolve(specifier);
      if (isScriptPath(next)) files.add(next);
    }
  }
  return characters >= LEAST_CHARACTERS ? found : new Map();
}

function libraryOf(file: string, source: string): Library | null {
  return cached([process.version, 'library'], source, () => withCompiler(file, ({asLibrary}) => asLibrary(source)));
}

/** The code to run for a file that another loads. */
export function codeToRun(file: string, options: {required?: boolean}): string {
  if (!libraries.has(file)) return compileFile(file, options).code;
  readScript(file);
  return libraries.get(file)!.code;
}
