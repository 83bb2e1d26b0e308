// Lets a caller's ability to wait pass through the built-in functions that only call another.
import {ARRAY_METHODS, Use} from '../../../plugin/protocol';
import {call, handlerOf, handOver, invoke, setHandler, type Callable} from './calls';
import type {Operation} from '../operation';

type Method = (typeof ARRAY_METHODS)[number];

export function teachIntrinsics(): void {
  for (const method of ARRAY_METHODS) {
    setHandler(Array.prototype[method], (use, list, args, native) => {
      const [callback] = args;
      const canWait = Array.isArray(list) && typeof callback === 'function' && handlerOf(callback as Callable);
      if (!canWait) return Reflect.apply(native, list, args);
      return handOver(method.startsWith('reduce') ? fold(method, list, args, use) : search(method, list, args, use));
    });
  }
  setHandler(Function.prototype.call, (use, fn, [receiver, ...args]) => call(use, receiver, fn, args));
  setHandler(Function.prototype.apply, (use, fn, [receiver, args], native) =>
    typeof args === 'object'
      ? call(use, receiver, fn, Array.prototype.slice.call(args ?? []))
      : Reflect.apply(native, fn, [receiver, args]),
  );
  setHandler(Function.prototype.bind, (_, fn, bindings, native) => {
    const bound = Reflect.apply(native, fn, bindings) as Callable;
    const [receiver, ...first] = bindings;
    setHandler(bound, (use, _receiver, rest) => call(use, receiver, fn, [...first, ...rest]));
    return bound;
  });
}

/** The length is read once, and holes are looked for as they come, as the native methods do. */
function* indices(method: Method, list: unknown[]): Generator<number, undefined> {
  const {length} = list;
  const isBackward = method.startsWith('findLast') || method === 'reduceRight';
  for (let count = 0; count < length; count++) {
    const index = isBackward ? length - 1 - count : count;
    if (method.startsWith('find') || index in list) yield index;
  }
}

function* fold(method: Method, list: unknown[], args: unknown[], use: number): Operation<unknown> {
  const remaining = indices(method, list);
  let total = args[1];
  if (args.length < 2) {
    const first = remaining.next();
    if (first.done) throw new TypeError('Reduce of empty array with no initial value');
    total = list[first.value];
  }
  for (const index of remaining) {
    total = yield* invoke((use & Use.caught) | Use.read, args[0], [total, list[index], index, list]);
  }
  return total;
}

function* search(method: Method, list: unknown[], [callback, receiver]: unknown[], use: number): Operation<unknown> {
  const callbackUse = method === 'map' ? use : (use & Use.caught) | (method === 'forEach' ? 0 : Use.read);
  const collects = method === 'map' || method === 'flatMap' || method === 'filter';
  // A slice is of the same class as the list.
  const results: unknown[] = collects ? Array.prototype.slice.call(list, 0, 0) : [];
  if (method === 'map') results.length = list.length;
  for (const index of indices(method, list)) {
    const item = list[index];
    const answer = yield* invoke(callbackUse, callback, [item, index, list], receiver);
    if (method === 'map') results[index] = answer;
    else if (method === 'flatMap') [answer].flat().forEach((inner) => results.push(inner));
    else if (method === 'every' && !answer) return false;
    else if (method === 'filter' && answer) results.push(item);
    else if (method === 'some' && answer) return true;
    else if (method.startsWith('find') && answer) return method.endsWith('Index') ? index : item;
  }
  if (method === 'some' || method === 'every') return method === 'every';
  return collects ? results : method.endsWith('Index') ? -1 : undefined;
}
