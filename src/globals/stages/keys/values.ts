// Turns any value into text that differs when the value does.
import {Stream} from 'node:stream';
import {types} from 'node:util';
import {closureOf, undescribedCode} from '../../../core/closures';
import {withoutRunnerFlags} from '../../../core/command-line';
import {quietly} from '../../../core/quietly';
import {digestOf} from './digest';
import {ALL_VARIABLES, isEnvironment} from './environment';
import {builtInPartsOf, privatesOf, propertiesOf, sourceOf} from './parts';

/** What values lead to, besides their text. */
export interface Findings {
  /** The script's functions, in the order in which they were met. */
  described: Map<object, {name: string; index: number}>;
  variables: Set<string>;
  unknown?: string;
  onText?(text: string): void;
  /** How many parts of one value may be looked at. */
  limit: number;
  /** How many have been, of all values. */
  cost: number;
}

type Side = 'own' | 'foreign';

/** Text and bytes count as one part for this many of them. */
const BYTES_PER_PART = 1000;

/** A file that itself names `task` or `stage` is compiled so without being asked. */
const DESCRIBES = /\b_tooling\d*\.describe\b/;

/** `own` is the text of the script's data, and `foreign` of what lies inside a library's objects. */
export function textsOf(root: unknown, name: string, found: Findings): Record<Side, string> {
  const texts = {own: '', foreign: ''};
  const indices = new Map<object, number>();
  const foreign = new Set<object>();
  let left = found.limit;

  function digestOfLong(data: string | Uint8Array): string {
    const taken = data.length / BYTES_PER_PART;
    return (left -= taken) < 0 ? `${data.length} long` : ((found.cost += taken), digestOf(data));
  }

  function mention(value: unknown, side: Side): string {
    if (typeof value === 'string') {
      found.onText?.(value);
      return value.length > BYTES_PER_PART ? digestOfLong(value) : `${value.length}"${value}`;
    }
    if (Object(value) !== value) return `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
    const object = value as object;
    if (ArrayBuffer.isView(object))
      return (
        object.constructor.name + digestOfLong(new Uint8Array(object.buffer, object.byteOffset, object.byteLength))
      );
    if (!indices.has(object)) {
      indices.set(object, indices.size);
      if (side === 'foreign') foreign.add(object);
    }
    return `#${indices.get(object)}`;
  }

  texts.own = mention(root, 'own');
  // The map grows as it is read, so circles end and depth needs no recursion.
  for (const value of indices.keys()) {
    if (left < 0) break;
    const {parts, isForeign} = contentOf(value, name, found, value === root);
    const side = isForeign || foreign.has(value) ? 'foreign' : 'own';
    texts[side] += '\n';
    for (const part of parts) texts[side] += `${mention(part, side)},`;
    left -= parts.length;
    found.cost += parts.length;
  }
  if (left < 0) found.unknown ??= `all of ${name}, which is large`;
  return texts;
}

function contentOf(
  value: object,
  name: string,
  found: Findings,
  isRoot: boolean,
): {parts: unknown[]; isForeign?: boolean} {
  const {limit} = found;
  const closure = closureOf(value);
  if (closure) {
    const shown = (!isRoot && (value as {name?: unknown}).name) || name;
    if (!found.described.has(value)) found.described.set(value, {name: String(shown), index: found.described.size});
    const holders = typeof value === 'function' && !closure.isWhole ? [value, Object(value.prototype)] : [];
    const own = [...holders.flatMap((holder) => propertiesOf(holder, limit)), ...privatesOf(value, value)];
    return {parts: ['described', found.described.get(value)!.index, ...own]};
  }
  // Looking at a proxy would run its traps.
  const prototype: object | null | undefined = types.isProxy(value) ? undefined : Object.getPrototypeOf(value);
  if (prototype === Object.prototype) return {parts: propertiesOf(value, limit, true)};
  if (isEnvironment(value)) return (found.variables.add(ALL_VARIABLES), {parts: ['environment']});
  if (prototype === undefined) return ((found.unknown ??= `the inside of ${name}`), {parts: ['proxy']});
  if (typeof value === 'function') {
    found.unknown ??= unknownIn(value, name);
    return {parts: ['function', sourceOf(value)]};
  }
  if (value === process.argv) return {parts: withoutRunnerFlags(process.argv.slice(2))};
  if (value === process || value === globalThis || value instanceof Stream) return {parts: ['handle']};

  const kind = Object.prototype.toString.call(value);
  const builtIn = builtInPartsOf(value, limit);
  const parts = builtIn ?? propertiesOf(value, limit);
  // As from `Object.create(defaults)`.
  if (prototype && !Object.hasOwn(prototype, 'constructor') && kind === '[object Object]')
    return {parts: [prototype, ...parts]};
  const type: unknown = prototype?.constructor;
  if (typeof type === 'function' && closureOf(type)) return {parts: [type, ...parts, ...privatesOf(value, type)]};
  if (builtIn || !prototype) return {parts: [kind, ...parts]};

  if (typeof (value as {toJSON?: unknown}).toJSON === 'function')
    return {parts: [kind, quietly(() => JSON.stringify(value))], isForeign: true};
  const hasPrivates = typeof type === 'function' && sourceOf(type).includes('this.#');
  if (hasPrivates || /Promise|Weak|Generator|Iterator/.test(kind)) found.unknown ??= `the inside of ${name}`;
  return {parts: [prototype.constructor?.name, ...parts], isForeign: true};
}

/** A library's function counts by its text. */
function unknownIn(fn: {name: string}, name: string): string | undefined {
  if (String(fn.name).startsWith('bound ')) return `the bound function ${name}`;
  const isScripts = undescribedCode.some((code) => code.includes(sourceOf(fn)) && !DESCRIBES.test(code));
  return isScripts ? `${name}, whose file was loaded before any that names task or stage` : undefined;
}
