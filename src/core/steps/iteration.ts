// The array methods, for callbacks that may wait.
import {Use, type ARRAY_METHODS} from '../../../plugin/protocol';
import type {Operation} from '../operation';
import {call, isTwoWay, passing, PENDING, requestFor, take} from './calls';

type Callback = (...args: unknown[]) => unknown;
type Method = (typeof ARRAY_METHODS)[number];

/** One call of an array method. It goes on in a plain loop, which is many times quicker, until a callback must wait. */
class Iteration {
  private readonly length: number;
  private readonly isBackward: boolean;
  private readonly visitsHoles: boolean;
  private readonly folds: boolean;
  private readonly use: number;
  private count = 0;
  private index = 0;
  private item: unknown;
  private hasTotal: boolean;
  result: unknown;

  constructor(
    private readonly method: Method,
    private readonly list: unknown[],
    private readonly args: unknown[],
    use: number,
  ) {
    // The length is read once, and holes are looked for as they come, as the native methods do.
    this.length = list.length;
    this.isBackward = method.startsWith('findLast') || method === 'reduceRight';
    this.visitsHoles = method.startsWith('find');
    this.folds = method.startsWith('reduce');
    this.hasTotal = args.length > 1;
    this.use = method === 'map' ? use : (use & Use.caught) | (method === 'forEach' ? 0 : Use.read);
    this.result = this.folds ? args[1] : resultForNone(method, list);
  }

  /** Gives `PENDING` when the callback has left an operation, whose value is for `accept`. */
  advance(): unknown {
    const {list, length, use, folds, isBackward} = this;
    const [callback, thisArg] = this.args as [Callback, unknown];
    const receiver = folds ? undefined : thisArg;
    const request = isTwoWay(callback) ? requestFor(use) : 0;
    while (this.count < length) {
      const index = isBackward ? length - 1 - this.count++ : this.count++;
      const item = list[index];
      if (item === undefined && !this.visitsHoles && !(index in list)) continue;
      if (folds && !this.hasTotal) {
        [this.result, this.hasTotal] = [item, true];
        continue;
      }
      let answer: unknown;
      try {
        passing.request = request;
        if (!request)
          answer = call(use, receiver, callback, folds ? [this.result, item, index, list] : [item, index, list]);
        else if (folds) answer = callback(this.result, item, index, list);
        else answer = Reflect.apply(callback, receiver, [item, index, list]);
      } finally {
        passing.request = 0;
      }
      if (answer === PENDING) {
        [this.index, this.item] = [index, item];
        return PENDING;
      }
      this.accept(answer, index, item);
    }
    if (this.folds && !this.hasTotal) throw new TypeError('Reduce of empty array with no initial value');
    return this.result;
  }

  accept(answer: unknown, index = this.index, item = this.item): void {
    const {method} = this;
    const results = this.result as unknown[];
    if (method === 'forEach') return;
    if (this.folds) this.result = answer;
    else if (method === 'map') results[index] = answer;
    else if (method === 'flatMap') [answer].flat().forEach((inner) => results.push(inner));
    else if (method === 'filter') void (answer && results.push(item));
    else if (method === 'every' ? !answer : answer) {
      this.count = this.length;
      this.result = !this.visitsHoles ? method === 'some' : method.endsWith('Index') ? index : item;
    }
  }
}

function resultForNone(method: Method, list: unknown[]): unknown {
  if (method === 'some' || method === 'every') return method === 'every';
  if (method !== 'map' && method !== 'flatMap' && method !== 'filter') return method.endsWith('Index') ? -1 : undefined;
  // A slice is of the same class as the list.
  const results: unknown[] = Array.prototype.slice.call(list, 0, 0);
  if (method === 'map') results.length = list.length;
  return results;
}

export function* iterate(method: Method, list: unknown[], args: unknown[], use: number): Operation<unknown> {
  const iteration = new Iteration(method, list, args, use);
  while (iteration.advance() === PENDING) iteration.accept(yield* take() as Operation<unknown>);
  return iteration.result;
}
