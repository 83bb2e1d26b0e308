// What an object is made of, found without running any getter of the script's. A list starts with its size, and is cut after `limit`.
import {types} from 'node:util';
import {closureOf} from '../../../core/closures';
import {quietly} from '../../../core/quietly';

/** Asking a longer array for its properties would take most of the time. */
const SHORT_ARRAY = 20;

export const sourceOf = (fn: object): string => Function.prototype.toString.call(fn);

export const isNamespace = (value: object): boolean =>
  Object.hasOwn(value, '__esModule') || Object.getOwnPropertyDescriptor(value, Symbol.toStringTag)?.value === 'Module';

/** @param areAllOwn Those that are not enumerable are the script's too, and no part of the language. */
export function propertiesOf(value: object, limit: number, areAllOwn = false): unknown[] {
  const keys = Reflect.ownKeys(value);
  const parts: unknown[] = [];
  for (const key of keys) {
    if (parts.length > limit) return [keys.length, ...parts];
    const property = Object.getOwnPropertyDescriptor(value, key);
    if (!property || !(property.enumerable || areAllOwn)) continue;
    parts.push(
      key,
      property.get ? (isNamespace(value) ? quietly(() => Reflect.get(value, key)) : property.get) : property.value,
    );
  }
  return parts;
}

/** For the objects of the language that hold something outside their properties. */
export function builtInPartsOf(value: object, limit: number): unknown[] | undefined {
  if (Array.isArray(value))
    return [value.length, ...(value.length > SHORT_ARRAY ? value.slice(0, limit) : propertiesOf(value, limit))];
  const inside = insideOf(value, limit);
  return inside && [...inside, ...propertiesOf(value, limit)];
}

function insideOf(value: object, limit: number): unknown[] | undefined {
  if (types.isMap(value) || types.isSet(value)) {
    const parts: unknown[] = [value.size];
    for (const entry of value.entries()) if (parts.push(...entry) > limit) break;
    return parts;
  }
  if (types.isDate(value) || types.isBoxedPrimitive(value)) return [value.valueOf()];
  if (types.isAnyArrayBuffer(value)) return [new Uint8Array(value)];
  const tag = Object.prototype.toString.call(value);
  if (tag.startsWith('[object Intl.')) return [(value as Intl.Collator).resolvedOptions?.() ?? String(value)];
  const isText =
    types.isRegExp(value) || types.isNativeError(value) || value instanceof URL || value instanceof URLSearchParams;
  return isText ? [String(value)] : undefined;
}

/** Those of the classes that it extends too. */
export function privatesOf(value: object, type: object | null): unknown[] {
  const closure = type && closureOf(type);
  if (!closure) return [];
  const parent: object | null = Object.getPrototypeOf(type);
  return [...(closure.privates ?? []).map((read) => quietly(() => read(value))), ...privatesOf(value, parent)];
}
