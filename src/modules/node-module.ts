// The parts of Node's CommonJS loader that have no public name. They are the ones that pirates and its like rely on.
import NodeModule from 'node:module';
import {dirname, join} from 'node:path';

export interface CompilableModule extends NodeJS.Module {
  _compile(code: string, filename: string, format?: 'module'): unknown;
}

const Module = NodeModule as unknown as {
  new (id: string, parent?: NodeJS.Module): CompilableModule;
  _cache: Record<string, NodeJS.Module | undefined>;
  _extensions: Record<string, ((module: NodeJS.Module, file: string) => void) | undefined>;
  _nodeModulePaths(folder: string): string[];
};

export const moduleCache = Module._cache;

export const loadersByExtension = Module._extensions;

export function newModule(filename: string, parent?: NodeJS.Module): CompilableModule {
  return Object.assign(new Module(filename, parent), {filename, paths: Module._nodeModulePaths(dirname(filename))});
}

/** Runs compiled code as the main module of the process. */
export function runAsMain(filename: string, code: string): NodeJS.Module {
  const module = Object.assign(newModule(filename), {id: '.'});
  process.mainModule = moduleCache[filename] = module;
  module._compile(code, filename);
  module.loaded = true;
  return module;
}

/** Node's own `import()`, as a file of this name would have it. */
export function nativeImportFrom(filename: string): (specifier: string) => Promise<Record<string, unknown>> {
  const module = newModule(filename);
  module._compile('module.exports = (specifier) => import(specifier);', filename);
  return module.exports;
}

const resolversByFolder = new Map<string, (specifier: string) => string>();

/** Node's own `import.meta.resolve`, as a file of this name would have it. Only an ES module is given one. */
export function nativeResolveFrom(filename: string): (specifier: string) => string {
  const folder = dirname(filename);
  if (!resolversByFolder.has(folder)) {
    // Node keeps the module under this name, so it must not be that of a real file.
    const module = newModule(join(folder, '[import]'));
    module._compile('export const {resolve} = import.meta;', module.filename, 'module');
    resolversByFolder.set(folder, module.exports.resolve);
  }
  return resolversByFolder.get(folder)!;
}
