// Makes the exports of any kind of module look as `import` expects.
import {suggest} from '../core/errors/nearest';
import {NO_IMPORT_NEEDED} from './hints';

export type Namespace = Record<string, unknown>;

function isNamespace(exports: unknown): boolean {
  return Object(exports)[Symbol.toStringTag] === 'Module';
}

/** As Node has it: the default export of a CommonJS package is the whole of its exports. */
export function packageNamespace(exports: unknown): Namespace {
  return isNamespace(exports)
    ? (exports as Namespace)
    : viewOf({default: exports}, exports, Object.keys(Object(exports)));
}

export function scriptNamespace(exports: unknown): Namespace {
  return Object(exports).__esModule ? (exports as Namespace) : packageNamespace(exports);
}

/** A live view of a namespace, with more names from `exports`. */
function viewOf(namespace: Namespace, exports: unknown, names: string[]): Namespace {
  const view: Namespace = Object.create(null, {[Symbol.toStringTag]: {value: 'Module'}});
  for (const name of new Set([...names, ...Object.keys(namespace)])) {
    const holder = Object.hasOwn(namespace, name) ? namespace : (exports as Namespace);
    Object.defineProperty(view, name, {enumerable: true, get: () => holder[name]});
  }
  return view;
}

/**
 * A name that is not exported is an error, not `undefined`.
 * @param isUnfinished In a circle of imports, the name may still come.
 */
export function withNames(namespace: Namespace, wanted: string[], specifier: string, isUnfinished = false): Namespace {
  const missing = wanted.filter((name) => !Object.hasOwn(namespace, name));
  if (missing.length === 0) return namespace;
  // Not every name that a CommonJS module exports can be listed.
  const common = isNamespace(namespace) ? Object(namespace.default) : undefined;
  const absent = missing.find((name) => !(common && name in common));
  if (absent === undefined || isUnfinished) return common ? viewOf(namespace, common, missing) : namespace;
  if (specifier === 'tooling-js')
    throw new SyntaxError(`${specifier} has no export named ${absent}. ${NO_IMPORT_NEEDED}`);
  const fix =
    absent === 'default'
      ? ' Name what you import in braces, or use import * as.'
      : suggest(absent, Object.keys(namespace));
  throw new SyntaxError(`${specifier} has no export named ${absent}.${fix}`);
}
