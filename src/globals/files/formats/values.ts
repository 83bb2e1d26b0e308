// The value that is to be written, and how it relates to the one in the file.
import {types} from 'node:util';
import {isPlainObject} from '../../../core/errors/options';
import {pairItems} from './pairing';
import {narrowed, type Data} from './text';

/**
 * A copy of what `JSON.stringify` would see in a value, but with bigints. `isWhole` objects are taken as they are.
 * `inexact` has the digits of its numbers past 2^53.
 */
export function snapshot(root: unknown, isWhole: (value: object) => boolean): {value: Data; inexact: Set<string>} {
  const inexact = new Set<string>();
  const holders = new Set<object>();
  function copy(given: Data, key: string): Data {
    if (typeof given === 'object' && given && isWhole(given)) return given;
    const value = typeof given?.toJSON === 'function' ? given.toJSON(key) : given;
    if (typeof value === 'bigint') return narrowed(value);
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) inexact.add(String(Math.abs(value)));
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null) return value;
    const isArray = Array.isArray(value);
    if (!isArray && !isPlainObject(value) && types.isBoxedPrimitive(value)) return copy(value.valueOf(), key);
    if (holders.has(value)) throw new TypeError(`The value is circular, at its key ${key}, and cannot be written.`);
    holders.add(value);
    const made = isArray
      ? Array.from(value, (item, index) => copy(item, String(index)) ?? null)
      : Object.fromEntries(
          Object.keys(value)
            .map((name) => [name, copy(value[name], name)])
            .filter(([, item]) => item !== undefined),
        );
    holders.delete(value);
    return made;
  }
  return {value: copy(root, ''), inexact};
}

/** Equal as data: the order of keys does not count, nor whether an integer is a bigint. */
export function isSame(a: Data, b: Data, isSameObject: (a: Data, b: Data) => boolean = () => false): boolean {
  if (a === b) return true;
  if ([a, b].every((each) => typeof each === 'number' || typeof each === 'bigint')) return String(a) === String(b);
  if (!(Array.isArray(a) ? Array.isArray(b) : isPlainObject(a) && isPlainObject(b)))
    return (
      [a, b].some((each) => Object(each) === each && !Array.isArray(each) && !isPlainObject(each)) && isSameObject(a, b)
    );
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key], isSameObject))
  );
}

/** Puts back the digits that a read without `bigint` rounded away. `old` is the file's value, with its bigints. */
export function withWholeIntegers(root: Data, old: Data): Data {
  const byRounded = new Map<number, Set<bigint>>();
  const seen = new Set<unknown>([old]);
  for (const each of seen) {
    if (typeof each === 'bigint') byRounded.set(Number(each), (byRounded.get(Number(each)) ?? new Set()).add(each));
    else if (Array.isArray(each) || isPlainObject(each))
      for (const item of Object.values(each)) if (typeof item === 'object' || typeof item === 'bigint') seen.add(item);
  }
  function restore(value: Data, was: Data): Data {
    if (isPlainObject(value))
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, restore(item, was?.[key])]));
    if (Array.isArray(value)) {
      // Of two items that look alike, nobody can tell which one was removed.
      const pairs = Array.isArray(was) && was.length <= value.length ? pairItems(was, value) : [];
      return value.map((item, index) => restore(item, was?.[pairs[index] ?? -1]));
    }
    const integers = byRounded.get(value);
    if (!integers) return value;
    if (integers.has(was)) return was;
    if (integers.size === 1) return [...integers][0];
    throw new RangeError(
      `The number ${value} is rounded, and the file has several that it may stand for. Read the file with {bigint: true}.`,
    );
  }
  return byRounded.size === 0 ? root : restore(root, old);
}
