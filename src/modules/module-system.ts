// What a compiled file has in place of `require`, `import` and `import.meta`.
import {createRequire, isBuiltin} from 'node:module';
import {dirname, resolve} from 'node:path';
import {pathToFileURL} from 'node:url';
import {FOREIGN_USE, Use, type COMMONJS_NAMES} from '../../plugin/protocol';
import {check, NAME} from '../core/errors/options';
import {step, type StepCall} from '../core/steps/step';
import {call, setHandler} from '../core/steps/calls';
import type {Operation} from '../core/operation';
import {load, type Importer} from './load';
import {nativeResolveFrom, newModule} from './node-module';
import {aliasedFile, isPathSpecifier, resolveFile} from './resolve';

interface ModuleSystem {
  commonJS: Record<(typeof COMMONJS_NAMES)[number], unknown>;
  meta: object;
  import(specifier: string, wanted?: string[]): unknown;
  importLater(specifier: unknown): unknown;
}

/** @param shownName The name that errors show, which may be a URL. */
export function moduleSystemFor(shownName: string | undefined, given: NodeJS.Module | undefined): ModuleSystem {
  const filename = resolve((shownName?.includes('://') ? undefined : shownName) ?? given?.filename ?? '[script]');
  const module = given ?? newModule(filename);
  const importer = {filename, module};
  const importStep = step(
    'import',
    function (this: StepCall, specifier: string, wanted?: string[]): Operation<unknown> {
      return load(specifier, {...importer, use: this.use, by: 'import', wanted});
    },
  );
  return {
    commonJS: {
      get require(): unknown {
        return requireFor(importer);
      },
      module,
      exports: module.exports,
      __filename: filename,
      __dirname: dirname(filename),
    },
    meta: metaFor(filename, module),
    import: importStep,
    importLater: (specifier) => call(FOREIGN_USE | Use.promise, undefined, importStep, [String(specifier)]),
  };
}

function requireFor(importer: Pick<Importer, 'filename' | 'module'>): unknown {
  const requireStep = step('require', function (this: StepCall, specifier: string): Operation<unknown> {
    check('require: the specifier', specifier, NAME);
    return load(specifier, {...importer, use: this.use, by: 'require'});
  });
  const scriptRequire = (specifier: string): unknown => requireStep(specifier);
  // Unlike a step, it does not turn into a promise before `.then`.
  setHandler(scriptRequire, (use, _receiver, [specifier]) =>
    call(use & ~Use.promise, undefined, requireStep, [specifier]),
  );
  return Object.assign(scriptRequire, createRequire(importer.filename));
}

function metaFor(filename: string, module: NodeJS.Module): object {
  return {
    filename,
    dirname: dirname(filename),
    main: module === process.mainModule,
    get url(): string {
      return pathToFileURL(filename).href;
    },
    resolve(specifier: string): string {
      if (isBuiltin(specifier)) return `node:${specifier.replace(/^node:/, '')}`;
      if (isPathSpecifier(specifier)) return new URL(specifier, pathToFileURL(filename)).href;
      const aliased = aliasedFile(specifier, filename);
      if (aliased) return pathToFileURL(aliased).href;
      try {
        return nativeResolveFrom(filename)(specifier);
      } catch (error) {
        // A script can also import what only `require` finds.
        const file = resolveFile(specifier, filename);
        if (file) return pathToFileURL(file).href;
        throw error;
      }
    },
  };
}
