// Loads a script file for another, and waits until its top level has finished.
import {extname, sep} from 'node:path';
import {Use} from '../../plugin/protocol';
import {inside, isInside} from '../core/scopes/context';
import {awaited} from '../core/scopes/interrupt';
import {BUILD_FOLDER} from '../platform';
import {type Operation} from '../core/operation';
import {moduleCache, newModule, type CompilableModule} from './node-module';

export const SCRIPT_EXTENSIONS = ['.js', '.cjs', '.mjs', '.ts', '.cts', '.mts', ''];

/** A file whose importer runs its top level. */
export interface Load {
  use: number;
  topLevel?: Operation<unknown> | Promise<unknown>;
}

interface Loading {
  ended: Promise<void>;
  /** The files that it waits for, and that other importers have started. */
  waitsFor: Set<Loading>;
}

const loads = new WeakMap<NodeJS.Module, Load>();
const unfinished = new Map<string, Loading>();

interface Compiler {
  codeToRun(file: string): string;
  /** The entry of a linked package is about to load. */
  considerPackage(file: string): void;
}

/** The runtime cannot compile, and is told who can. */
export const compiler = {} as Partial<Compiler>;

export function provideCompiler(given: Compiler): void {
  Object.assign(compiler, given);
}

/** @param path A file, or the way to it from a script. */
export function isScriptPath(path: string): boolean {
  return SCRIPT_EXTENSIONS.includes(extname(path)) && isUsersOwn(path);
}

export function isUsersOwn(path: string): boolean {
  return !path.split(sep).includes('node_modules') && !path.startsWith(BUILD_FOLDER + sep);
}

export function loadOf(module: NodeJS.Module | undefined): Load | undefined {
  const load = module && loads.get(module);
  if (module) loads.delete(module);
  return load;
}

export function isUnfinished(id: string): boolean {
  return unfinished.has(id);
}

/** @param id The file, with the query of its URL if it has one: each query gives an instance of its own. */
export function* loadScript(
  file: string,
  parent: NodeJS.Module | undefined,
  use: number,
  id = file,
): Operation<unknown> {
  // In a circle, a file is seen as far as it has come. One that has failed for another importer is tried again.
  for (let other; (other = unfinished.get(id)) && !leadsHere(other);) {
    for (const outer of unfinished.values()) if (isInside(outer)) outer.waitsFor.add(other);
    yield* awaited(other.ended, `${file} is still loading, which`);
  }
  const known = moduleCache[id];
  if (known) return known.exports;

  const module = newModule(file, parent);
  const code = compiler.codeToRun!(file);
  let end!: () => void;
  const loading: Loading = {ended: new Promise((resolve) => (end = resolve)), waitsFor: new Set()};
  unfinished.set(id, loading);
  moduleCache[id] = module;
  try {
    yield* inside(loading, runScript(module, code, {use: use & Use.caught}));
    return module.exports;
  } catch (error) {
    delete moduleCache[id];
    throw error;
  } finally {
    unfinished.delete(id);
    end();
  }
}

/** Whether that file is waiting for the running code, which therefore must not wait for it. */
function leadsHere(loading: Loading): boolean {
  return isInside(loading) || [...loading.waitsFor].some(leadsHere);
}

function* runScript(module: CompilableModule, code: string, load: Load): Operation<void> {
  loads.set(module, load);
  module._compile(code, module.filename);
  const {topLevel} = load;
  if (topLevel instanceof Promise) {
    // Where it cannot be awaited, that is the error to report.
    topLevel.catch(() => {});
    yield* awaited(topLevel, `The top-level await in ${module.filename}`);
  } else if (topLevel) {
    yield* topLevel;
  }
  module.loaded = true;
}
