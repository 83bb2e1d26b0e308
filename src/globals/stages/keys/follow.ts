// From `settings.colour` in a function's text to its value, so that the rest of `settings` does not count.
import {types} from 'node:util';
import {closureOf} from '../../../core/closures';
import {quietly} from '../../../core/quietly';
import {ALL_VARIABLES, isEnvironment} from './environment';
import {isNamespace, sourceOf} from './parts';

/** Gives nothing where the path leads into the environment: that name is added to `variables`. */
export function follow(
  read: () => unknown,
  [root, ...keys]: string[],
  variables: Set<string>,
): {name: string; value: unknown} | undefined {
  const names = [root];
  let value = quietly(read);
  // As in `const {env} = process`.
  if (value === process && keys.length === 0)
    value = {argv: process.argv, env: process.env, platform: process.platform};
  for (const key of keys) {
    if (isEnvironment(value)) return void variables.add(key in Object.prototype ? ALL_VARIABLES : key);
    const member = memberOf(value, key);
    if (!member) break;
    value = member.value;
    names.push(key);
  }
  return {name: names.filter((name) => name && name !== 'globalThis').join('.'), value};
}

/** Gives nothing if the whole holder counts. No getter of the script's is called. */
function memberOf(holder: unknown, key: string): {value: unknown} | undefined {
  if (typeof holder !== 'object' || !holder || holder === process.argv || closureOf(holder) || types.isProxy(holder))
    return undefined;
  if (isNamespace(holder) || holder === globalThis) return {value: quietly(() => Reflect.get(holder, key))};
  const property = Object.getOwnPropertyDescriptor(holder, key);
  if (!property) return key in holder ? undefined : {value: undefined};
  const {value} = property;
  return 'value' in property && !(typeof value === 'function' && usesThis(value)) ? {value} : undefined;
}

function usesThis(fn: object): boolean {
  const closure = closureOf(fn);
  return closure ? closure.usesThis === true : /\bthis\b|\[native code]/.test(sourceOf(fn));
}
