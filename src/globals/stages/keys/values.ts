// Turns any value into text that differs when the value does.
import {Stream} from 'node:stream';
import {types} from 'node:util';
import {closureOf, undescribedCode} from '../../../core/closures';
import {withoutRunnerFlags} from '../../../core/command-line';
import {quietly} from '../../../core/quietly';
import {digestOf} from './digest';
import {ALL_VARIABLES, isEnvironment} from './environment';

/** What values lead to, besides their text. */
export interface Findings {
  /** The script's functions, in the order in which they were met. */
  described: Map<object, {name: string; index: number}>;
  variables: Set<string>;
  unknown?: string;
}

/** A file that itself names `task` or `stage` is compiled so without being asked. */
const DESCRIBES = /\b_tooling\d*\.describe\b/;

export const sourceOf = (fn: object): string => Function.prototype.toString.call(fn);

export const isNamespace = (value: object): boolean =>
  Object.hasOwn(value, '__esModule') || Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.value === 'Module';

/** `own` is the text of the script's data, and `foreign` of what lies inside a library's objects. */
export function textsOf(root: unknown, name: string, found: Findings): {own: string; foreign: string} {
  const texts = {own: '', foreign: ''};
  const met = new Map<object, {index: number; side: keyof typeof texts}>();

  function mention(value: unknown, side: keyof typeof texts): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (Object(value) !== value) return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    if (!met.has(value as object)) met.set(value as object, {index: met.size, side});
    return `#${met.get(value as object)!.index}`;
  }

  texts.own = mention(root, 'own');
  // The map grows as it is read, so circles end and depth needs no recursion.
  for (const [value, {side}] of met) {
    const {parts, isForeign} = contentOf(
      value,
      value === root || typeof value !== 'function' ? name : value.name || name,
      found,
    );
    const inner = isForeign ? 'foreign' : side;
    texts[inner] += `\n${parts.map((part) => mention(part, inner)).join()}`;
  }
  return texts;
}

function contentOf(value: object, name: string, found: Findings): {parts: unknown[]; isForeign?: boolean} {
  const closure = closureOf(value);
  if (closure) {
    if (!found.described.has(value)) found.described.set(value, {name, index: found.described.size});
    const holders = typeof value === 'function' ? [value, Object(value.prototype)] : [];
    const own = [...holders.flatMap(propertiesOf), ...privatesOf(value, value)];
    return {parts: ['described', found.described.get(value)!.index, ...own]};
  }
  if (typeof value === 'function') {
    found.unknown ??= unknownIn(value, name);
    return {parts: ['function', sourceOf(value)]};
  }
  if (isEnvironment(value)) return (found.variables.add(ALL_VARIABLES), {parts: ['environment']});
  if (value === process.argv) return {parts: withoutRunnerFlags(process.argv.slice(2))};
  if (value === process || value === globalThis || value instanceof Stream) return {parts: ['handle']};

  const content = builtInContentOf(value);
  const kind = Object.prototype.toString.call(value);
  const prototype: object | null = Object.getPrototypeOf(value);
  // As from `Object.create(defaults)`.
  if (prototype && !Object.hasOwn(prototype, 'constructor') && kind === '[object Object]')
    return {parts: [prototype, ...propertiesOf(value)]};
  const type: unknown = prototype?.constructor;
  if (typeof type === 'function' && closureOf(type))
    return {parts: [type, ...(content ?? []), ...propertiesOf(value), ...privatesOf(value, type)]};
  if (content || typeof type !== 'function' || (type === Object && kind === '[object Object]'))
    return {
      parts: [kind, ...(content ?? []), ...(ArrayBuffer.isView(value) || isLongList(value) ? [] : propertiesOf(value))],
    };

  const {toJSON} = value as {toJSON?: unknown};
  if (typeof toJSON === 'function') return {parts: [type.name, quietly(() => JSON.stringify(value))], isForeign: true};
  if (/Promise|Weak|Generator|Iterator/.test(kind) || sourceOf(type).includes('this.#'))
    found.unknown ??= `the inside of ${name}`;
  return {parts: [type.name, ...propertiesOf(value)], isForeign: true};
}

/** A library's function counts by its text. */
function unknownIn(fn: {name: string}, name: string): string | undefined {
  if (String(fn.name).startsWith('bound ')) return `the bound function ${name}`;
  const isScripts = undescribedCode.some((code) => code.includes(sourceOf(fn)) && !DESCRIBES.test(code));
  return isScripts ? `${name}, whose file was loaded before any that names task or stage` : undefined;
}

/** Asking for the properties of each element would take most of the time. */
const isLongList = (value: object): boolean => Array.isArray(value) && value.length > 100 && 100 in value;

/** What an object of the language holds outside its properties. */
function builtInContentOf(value: object): unknown[] | undefined {
  if (Array.isArray(value)) return isLongList(value) ? value : [value.length];
  if (types.isMap(value) || types.isSet(value)) return [...value.entries()].flatMap((entry) => entry);
  if (types.isDate(value) || types.isBoxedPrimitive(value)) return [value.valueOf()];
  if (types.isRegExp(value) || types.isNativeError(value) || value instanceof URL || value instanceof URLSearchParams)
    return [String(value)];
  if (types.isAnyArrayBuffer(value)) return [digestOf(new Uint8Array(value))];
  if (ArrayBuffer.isView(value)) return [digestOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))];
  return undefined;
}

function propertiesOf(value: object): unknown[] {
  const callsGetters = isNamespace(value);
  return Reflect.ownKeys(value).flatMap((key) => {
    const property = Object.getOwnPropertyDescriptor(value, key);
    if (!property?.enumerable) return [];
    return [key, callsGetters ? quietly(() => Reflect.get(value, key)) : (property.get ?? property.value)];
  });
}

/** Those of the classes that it extends too. */
function privatesOf(value: object, type: object | null): unknown[] {
  const closure = type && closureOf(type);
  if (!closure) return [];
  const parent: object | null = Object.getPrototypeOf(type);
  return [...(closure.privates ?? []).map((read) => quietly(() => read(value))), ...privatesOf(value, parent)];
}
