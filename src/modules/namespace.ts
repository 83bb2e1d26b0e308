// Makes the exports of any kind of module look as `import` expects.
import {suggest} from '../errors/nearest';

export type Namespace = Record<string, unknown>;

export function namespaceOf(exports: unknown): Namespace {
  const isModule =
    (exports as {__esModule?: unknown} | null)?.__esModule || Object(exports)[Symbol.toStringTag] === 'Module';
  return isModule ? (exports as Namespace) : viewOf(exports, Object.keys(Object(exports)));
}

function viewOf(exports: unknown, names: string[]): Namespace {
  const view: Namespace = {};
  for (const name of names) {
    if (name !== 'default')
      Object.defineProperty(view, name, {enumerable: true, get: () => (exports as Namespace)[name]});
  }
  return Object.assign(view, {default: exports});
}

/** A name that is not exported is an error, not `undefined`. */
export function withNames(namespace: Namespace, wanted: string[], specifier: string): Namespace {
  const missing = wanted.filter((name) => !(name in namespace));
  if (missing.length === 0) return namespace;
  // Node finds only some of the names that a CommonJS package exports.
  const common = namespace.__esModule && !('default' in namespace) ? {} : Object(namespace.default);
  const absent = missing.find((name) => !(name in common));
  if (absent === undefined) return viewOf(namespace.default, [...new Set([...Object.keys(common), ...wanted])]);
  const fix =
    absent === 'default'
      ? ' Name what you import in braces, or use import * as.'
      : suggest(absent, Object.keys(namespace));
  throw new SyntaxError(`${specifier} has no export named ${absent}.${fix}`);
}
