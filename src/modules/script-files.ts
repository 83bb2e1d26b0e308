// Loads a script file for another, and waits until its top level has finished.
import {extname, sep} from 'node:path';
import {Use} from '../../plugin/protocol';
import {inside, isInside} from '../flow/context';
import {settled} from '../flow/interrupt';
import {BUILD_FOLDER} from '../platform';
import {immediately, type Task} from '../steps/task';
import {moduleCache, newModule} from './node-module';

export const SCRIPT_EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', ''];

/** A file whose importer runs its top level. */
export interface Load {
  use: number;
  topLevel?: Task<unknown> | Promise<unknown>;
}

const loads = new WeakMap<NodeJS.Module, Load>();
const unfinished = new Map<string, Promise<unknown>>();
let compileRequired: (file: string) => string;

/** The runtime cannot compile, and is told who can. */
export function provideCompiler(compile: (file: string) => string): void {
  compileRequired = compile;
}

/** @param path A file, or the way to it from a script. */
export function isScriptPath(path: string): boolean {
  const isOwn = path.startsWith(BUILD_FOLDER + sep);
  return SCRIPT_EXTENSIONS.includes(extname(path)) && !path.split(sep).includes('node_modules') && !isOwn;
}

export function loadOf(module: NodeJS.Module | undefined): Load | undefined {
  const load = module && loads.get(module);
  if (module) loads.delete(module);
  return load;
}

export function* loadScript(file: string, parent: NodeJS.Module | undefined, use: number): Task<unknown> {
  const loading = unfinished.get(file);
  // In a circle, a file is seen as far as it has come.
  if (loading && !isInside(file))
    yield* settled(
      immediately(() => loading),
      `${file} is still loading, which`,
    );
  const known = moduleCache[file];
  return (known ?? (yield* inside(file, runScript(file, parent, {use: use & Use.caught})))).exports;
}

function* runScript(file: string, parent: NodeJS.Module | undefined, load: Load): Task<NodeJS.Module> {
  const code = compileRequired(file);
  const module = (moduleCache[file] = newModule(file, parent));
  let finish!: (failure?: Promise<never>) => void;
  unfinished.set(file, new Promise((resolve) => (finish = resolve)));
  unfinished.get(file)!.catch(() => {});
  loads.set(module, load);
  try {
    module._compile(code, file);
    const {topLevel} = load;
    if (topLevel instanceof Promise) {
      // Where it cannot be awaited, that is the error to report.
      topLevel.catch(() => {});
      yield* settled(
        immediately(() => topLevel),
        `The top-level await in ${file}`,
      );
    } else if (topLevel) {
      yield* topLevel;
    }
    module.loaded = true;
    return module;
  } catch (error) {
    delete moduleCache[file];
    finish(Promise.reject(error));
    throw error;
  } finally {
    finish();
    unfinished.delete(file);
  }
}
