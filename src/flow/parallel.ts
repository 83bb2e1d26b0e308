// Makes a list of branches of each way to spell a call to `parallel`.
import {Use} from '../../plugin/protocol';
import {BOOLEAN, check, checkOptions, COUNT, FUNCTION, isPlainObject, oneOf, rule, type Rules} from '../errors/options';
import {invoke} from '../steps/calls';
import type {Task} from '../steps/task';
import {runBranches, type ParallelOptions} from './branches';
import {Each, Variable} from './markers';
import {settled} from './interrupt';
import {evaluate, type Evaluated} from './run-scope';
import {step, type StepCall} from './step';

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

function branchesOf(argument: unknown, use: number): Array<() => Task<unknown>> {
  if (argument instanceof Each) {
    const {items, fn, receiver} = argument;
    check('parallel: what .map is called on', items, ITERABLE);
    check('parallel: the argument of .map', fn, FUNCTION);
    return [...(items as Iterable<unknown>)].map(
      (...args) =>
        () =>
          evaluate(fn, use, args, receiver),
    );
  }
  const value = valueOf(argument);
  if (Array.isArray(value)) {
    const isMarker = (inner: unknown): boolean => inner instanceof Each || inner instanceof Variable;
    return value.flatMap((inner) => (isMarker(inner) ? branchesOf(inner, use) : () => evaluate(inner, use)));
  }
  return [() => evaluate(argument instanceof Variable ? argument.read : argument, use)];
}

function* runParallel(this: StepCall, ...args: unknown[]): Task<unknown> {
  const hasOptions = args.length > 1 && isPlainObject(valueOf(args[0]));
  const options = checkOptions('parallel', hasOptions ? valueOf(args.shift()) : undefined, RULES);
  const named = args.length === 1 ? valueOf(args[0]) : undefined;
  if (isPlainObject(named)) {
    const branches = Object.entries(named).map(([label, body]) => ({label, run: () => evaluate(body, this.use)}));
    const results = yield* runBranches(branches, options);
    return Object.fromEntries(branches.map(({label}, index) => [label, results[index]]));
  }
  const runs = args.flatMap((argument) => branchesOf(argument, this.use));
  const results = yield* runBranches(
    runs.map((run) => ({run})),
    options,
  );
  // Only its value shows that `parallel(makeJobs())` is given a list of functions.
  const [only] = results;
  const isList = results.length === 1 && Array.isArray(only) && only.length > 0 && only.every(FUNCTION.test);
  return isList ? yield* runParallel.call(this, options, only) : results;
}

function mapInParallel(this: StepCall, items: Iterable<unknown>, fn: unknown, options?: unknown): Task<unknown[]> {
  check('parallel.map: the items', items, ITERABLE);
  check('parallel.map: the second argument', fn, FUNCTION);
  const use = this.use & (Use.read | Use.caught);
  const branches = [...items].map((...args) => ({run: () => settled(invoke(use, fn, args))}));
  return runBranches(branches, checkOptions('parallel.map', options, RULES));
}

export const parallel = Object.assign(step('parallel', runParallel), {map: step('map', mapInParallel)}) as Parallel;
