// Makes a list of branches of each way to spell a call to `parallel`.
import {Use} from '../../../plugin/protocol';
import {
  BOOLEAN,
  check,
  checkOptions,
  COUNT,
  FUNCTION,
  isPlainObject,
  oneOf,
  rule,
  type Rules,
} from '../../core/errors/options';
import {invoke} from '../../core/steps/calls';
import type {Operation} from '../../core/operation';
import {runBranches, type Branch, type ParallelOptions} from './branches';
import {Each, Variable} from '../../core/steps/arguments';
import {settled} from '../../core/scopes/interrupt';
import {evaluate, type Evaluated} from '../../core/steps/body';
import {step, type StepCall} from '../../core/steps/step';

type Results<Branches> = {-readonly [Key in keyof Branches]: Evaluated<Branches[Key]>};

export interface Parallel {
  <Branches extends readonly unknown[] | []>(branches: Branches): Results<Branches>;
  <Named extends Record<string, unknown>>(named: Named): Results<Named>;
  <Branches extends readonly unknown[] | []>(options: ParallelOptions, branches: Branches): Results<Branches>;
  <Named extends Record<string, unknown>>(options: ParallelOptions, named: Named): Results<Named>;
  <Branches extends unknown[]>(options: ParallelOptions, ...branches: Branches): Results<Branches>;
  <Branches extends unknown[]>(...branches: Branches & NoOptionsFirst<Branches>): Results<Branches>;
  /** Runs a function for each item, at the same time, and returns the results in order. */
  map<Item, Result>(
    items: Iterable<Item>,
    fn: (item: Item, index: number) => Result,
    options?: ParallelOptions,
  ): Array<Awaited<Result>>;
}

/** Keeps wrong options from passing as a branch. */
type NoOptionsFirst<Branches extends unknown[]> = Branches extends [infer First, ...unknown[]]
  ? [keyof First & keyof ParallelOptions] extends [never]
    ? unknown
    : 0 extends 1 & First
      ? unknown
      : never
  : unknown;

const RULES: Rules<ParallelOptions> = {concurrency: COUNT, failFast: BOOLEAN, output: oneOf('lines', 'group')};
const ITERABLE = rule(
  'an array or another iterable',
  (value) => typeof value === 'object' && Symbol.iterator in Object(value),
);

const valueOf = (argument: unknown): unknown => (argument instanceof Variable ? argument.read() : argument);

/** A class, because a closure for each of many items would take several times the memory. */
class Item implements Branch {
  constructor(
    private readonly items: unknown[],
    private readonly index: number,
    private readonly call: (args: unknown[]) => Operation<unknown>,
  ) {}

  run(): Operation<unknown> {
    return this.call([this.items[this.index], this.index, this.items]);
  }
}

function forEachItem(items: Iterable<unknown>, call: (args: unknown[]) => Operation<unknown>): Branch[] {
  return [...items].map((_, index, all) => new Item(all, index, call));
}

function branchesOf(argument: unknown, use: number): Branch[] {
  if (argument instanceof Each) {
    const {items, fn, receiver} = argument;
    check('parallel: what .map is called on', items, ITERABLE);
    check('parallel: the argument of .map', fn, FUNCTION);
    return forEachItem(items as Iterable<unknown>, (args) => evaluate(fn, use, args, receiver));
  }
  const value = valueOf(argument);
  if (Array.isArray(value)) {
    const isMarker = (inner: unknown): boolean => inner instanceof Each || inner instanceof Variable;
    return value.flatMap((inner) => (isMarker(inner) ? branchesOf(inner, use) : {run: () => evaluate(inner, use)}));
  }
  return [{run: () => evaluate(argument instanceof Variable ? argument.read : argument, use)}];
}

/** `parallel({concurrency: 2}, ...none)` has nothing after its options. */
function isOnlyOptions(value: object): boolean {
  const entries = Object.entries(value);
  return entries.length > 0 && entries.every(([name, own]) => Object.hasOwn(RULES, name) && !FUNCTION.test(own));
}

function* runParallel(this: StepCall, ...args: unknown[]): Operation<unknown> {
  const first = valueOf(args[0]);
  const hasOptions = isPlainObject(first) && (args.length > 1 || isOnlyOptions(first));
  const options = checkOptions('parallel', hasOptions ? first : undefined, RULES);
  const given = hasOptions ? args.slice(1) : args;
  const only = given.length === 1 ? given[0] : undefined;
  const named = valueOf(only);
  if (isPlainObject(named)) {
    const branches = Object.entries(named).map(([label, body]) => ({label, run: () => evaluate(body, this.use)}));
    const results = yield* runBranches(branches, options);
    return Object.fromEntries(branches.map(({label}, index) => [label, results[index]]));
  }
  if (FUNCTION.test(only)) return yield* runSole(this, only, options);
  const branches = given.flatMap((argument) => branchesOf(argument, this.use));
  return yield* runBranches(branches, options);
}

/** Only its value shows that `parallel(makeBranches())` is given branches, in a list or by name. */
function* runSole(call: StepCall, argument: unknown, options: ParallelOptions): Operation<unknown> {
  const use = call.use & (Use.read | Use.caught);
  let isEmptyList = false;
  function* valueOrResult(): Operation<unknown> {
    const value = yield* invoke(use, argument);
    isEmptyList = Array.isArray(value) && value.length === 0;
    return FUNCTION.test(value) ? yield* invoke(use, value) : value;
  }
  const [result] = yield* runBranches([{run: () => settled(valueOrResult())}], options);
  const members = Array.isArray(result) || isPlainObject(result) ? Object.values(result) : [];
  const holdsBranches = isEmptyList || (members.length > 0 && members.every(FUNCTION.test));
  return holdsBranches ? yield* runParallel.call(call, options, result) : [result];
}

function mapInParallel(this: StepCall, items: Iterable<unknown>, fn: unknown, options?: unknown): Operation<unknown[]> {
  check('parallel.map: the items', items, ITERABLE);
  check('parallel.map: the second argument', fn, FUNCTION);
  const use = this.use & (Use.read | Use.caught);
  const branches = forEachItem(items, (args) => settled(invoke(use, fn, args)));
  return runBranches(branches, checkOptions('parallel.map', options, RULES));
}

export const parallel = Object.assign(step('parallel', runParallel), {map: step('map', mapInParallel)}) as Parallel;
