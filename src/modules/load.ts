// The one way from a specifier to exports, for `import` and for `require`.
import {pathToFileURL} from 'node:url';
import {createRequire, isBuiltin} from 'node:module';
import {noteForeignGlobals} from './foreign-globals';
import {shortPath} from '../core/errors/place';
import {codeOf} from '../core/errors/types';
import {wait} from '../core/scopes/wait';
import {isBlocking, type Operation} from '../core/operation';
import {reach} from '../core/steps/reach';
import {packageNamespace, scriptNamespace, withNames, type Namespace} from './namespace';
import {moduleCache, nativeImportFrom} from './node-module';
import {
  aliasedFile,
  isPackageSpecifier,
  isPathSpecifier,
  isScriptFor,
  resolveFile,
  splitQuery,
  type Loader,
} from './resolve';
import {compiler, isUnfinished, loadScript} from './script-files';
import {hintForModule} from './hints';

export interface Importer {
  filename: string;
  module?: NodeJS.Module;
  /** See `Use`. */
  use: number;
  /** `import` gives a namespace. */
  by: Loader;
  /** The names that an `import` statement asks for. */
  wanted?: string[];
}

/** How `require` says that only `import` can load a package. */
const NEEDS_IMPORT = ['ERR_REQUIRE_ESM', 'ERR_REQUIRE_ASYNC_MODULE', 'ERR_PACKAGE_PATH_NOT_EXPORTED'];

export function* load(specifier: string, importer: Importer): Operation<unknown> {
  const {filename, by, wanted = []} = importer;
  const {path, query} = by === 'import' ? splitQuery(specifier, filename) : {path: specifier, query: ''};
  const file = resolveFile(path, filename, by);
  if (file && isScriptFor(path, file, filename)) {
    reach.noteImport(importer.module?.filename, specifier, file);
    if (!moduleCache[file] && !reach.escaped.holds && isPackageSpecifier(path, filename))
      compiler.considerPackage?.(file);
    const exports = yield* loadScript(file, importer.module, importer.use, file + query);
    reach.noteLoaded(importer.module?.filename, specifier, true);
    return by === 'import'
      ? withNames(scriptNamespace(exports), wanted, specifier, isUnfinished(file + query))
      : exports;
  }
  reach.noteLoaded(importer.module?.filename, specifier, false);
  const loaded = yield* loadOther(specifier, importer, file);
  noteForeignGlobals(specifier);
  return by === 'import' ? withNames(loaded as Namespace, wanted, specifier) : loaded;
}

function* loadOther(specifier: string, importer: Importer, file: string | undefined): Operation<unknown> {
  const {filename, by} = importer;
  const shaped = (exports: unknown): unknown => (by === 'import' ? packageNamespace(exports) : exports);
  if (isBuiltin(specifier)) return shaped(process.getBuiltinModule(specifier));
  if (specifier.startsWith('npm:')) {
    const {installed}: typeof import('./npm') = require('./npm');
    const found = yield* installed(specifier, filename);
    const inside = resolveFile(found.specifier, found.from, by);
    return yield* loadPackage(found.specifier, {...importer, filename: found.from}, inside);
  }
  if (file?.endsWith('.json')) return shaped(createRequire(filename)(file));
  try {
    // Node knows no aliases.
    const known = file && aliasedFile(specifier, filename) ? pathToFileURL(file).href : specifier;
    return yield* loadPackage(known, importer, file);
  } catch (error) {
    throw !file && /MODULE_NOT_FOUND$/.test(codeOf(error) ?? '') ? notFound(specifier, filename, error) : error;
  }
}

function* loadPackage(specifier: string, {filename, by}: Importer, file?: string): Operation<unknown> {
  const required = (path = file): unknown => createRequire(filename)(path ?? specifier);
  const blocking = (): Namespace => {
    try {
      return packageNamespace(required());
    } catch (error) {
      // The file for `import` cannot always be loaded at once, as when it awaits.
      if (!codeOf(error)?.startsWith('ERR_REQUIRE_')) throw error;
      return packageNamespace(required(resolveFile(specifier, filename, 'require')));
    }
  };
  const imported = (): Operation<unknown> =>
    wait({suspend: () => nativeImportFrom(filename)(specifier), block: blocking});
  try {
    return by === 'require' ? required() : yield* imported();
  } catch (error) {
    const code = codeOf(error) ?? '';
    if (by === 'require' && NEEDS_IMPORT.includes(code) && !isBlocking()) return yield* imported();
    // `import` wants the extension that `require` finds by itself.
    const isTooStrict = [
      'ERR_MODULE_NOT_FOUND',
      'ERR_UNSUPPORTED_DIR_IMPORT',
      'ERR_PACKAGE_PATH_NOT_EXPORTED',
    ].includes(code);
    if (by === 'import' && isTooStrict && file) return packageNamespace(required());
    throw error;
  }
}

function notFound(specifier: string, from: string, error: unknown): unknown {
  // It may be something that the package itself needs.
  const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
  if (!isPathSpecifier(specifier) && ![name, specifier].some((text) => (error as Error).message.includes(`'${text}'`)))
    return error;
  const {hintFromConfig}: typeof import('./tsconfig') = require('./tsconfig');
  const fix = isPathSpecifier(specifier)
    ? 'The path is relative to that file.'
    : (hintFromConfig(specifier, from) ?? hintForModule(specifier));
  return Object.assign(new Error(`Cannot find module '${specifier}' from ${shortPath(from)}. ${fix}`), {
    code: codeOf(error),
  });
}
