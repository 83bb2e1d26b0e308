// Lets a caller's ability to wait pass through the built-in functions that only call another.
import {ARRAY_METHODS} from '../../../plugin/protocol';
import {call, handlerOf, handOver, setHandler, type Callable} from './calls';
import {iterate} from './iteration';

const nativeBind = Function.prototype.bind;

export function teachIntrinsics(): void {
  for (const method of ARRAY_METHODS) {
    setHandler(Array.prototype[method], (use, list, args, native) => {
      const [callback] = args;
      const canWait = Array.isArray(list) && typeof callback === 'function' && handlerOf(callback as Callable);
      if (!canWait) return Reflect.apply(native, list, args);
      return handOver(iterate(method, list, args, use));
    });
  }
  setHandler(Function.prototype.call, (use, fn, [receiver, ...args]) => call(use, receiver, fn, args));
  setHandler(Function.prototype.apply, (use, fn, [receiver, args], native) =>
    typeof args === 'object'
      ? call(use, receiver, fn, Array.prototype.slice.call(args ?? []))
      : Reflect.apply(native, fn, [receiver, args]),
  );
  setHandler(nativeBind, (_, fn, bindings) => bind(fn, bindings));
}

function bind(fn: unknown, bindings: unknown[]): Callable {
  const bound = Reflect.apply(nativeBind, fn, bindings) as Callable;
  const [receiver, ...first] = bindings;
  setHandler(bound, (use, _receiver, rest) => call(use, receiver, fn, [...first, ...rest]));
  return bound;
}

/** Stands in for a function that knows of steps, for one call of `bind`. */
export function binding(fn: unknown): unknown {
  if (typeof fn !== 'function' || fn.bind !== nativeBind || !handlerOf(fn as Callable)) return fn;
  return {bind: (...bindings: unknown[]) => bind(fn, bindings)};
}
