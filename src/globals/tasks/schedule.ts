// Runs each task that is wanted once, as soon as its needs have passed and there is a slot for it.
import {Cancellation} from '../../core/errors/types';
import {emit, listen} from '../../core/events';
import type {Operation} from '../../core/operation';
import {settings} from '../../core/run';
import {throwIfCancelled} from '../../core/scopes/context';
import {newSpan} from '../../core/scopes/span';
import {cancellable, needsEventLoop, until, wait} from '../../core/scopes/wait';
import {runBranches} from '../flow/branches';
import {declareFiles} from './declare';
import {definitions, phasesOf, refuseCycle, type Definition, type Plan} from './graph';
import {Slots} from './slots';
import {runTask} from './run';

export class Schedule {
  readonly slots = new Slots<Definition>();
  private readonly wanted = new Set<Definition>();
  /** The names of those that have begun or were skipped. One can be cancelled while that is still being decided. */
  private readonly announced = new Set<string>();
  private readonly running = new Map<Definition, Promise<void>>();
  private readonly passed = new Set<Definition>();
  /** In the order in which they failed. */
  private readonly failures = new Map<Definition, unknown>();
  private readonly reported = new Set<unknown>();
  /** What each task is waiting for in `task.run`. */
  private readonly calls = new Map<Definition, Definition[]>();

  constructor() {
    listen((event) => void ('span' in event && event.span.kind === 'task' && this.announced.add(event.span.name)));
  }

  get isEmpty(): boolean {
    return this.wanted.size === 0;
  }

  /** One plan after another. With `--keep-going`, the first failure is thrown when all that can run has run. */
  *run(plans: Plan[]): Operation<void> {
    const all = new Set(plans.flatMap((plan) => [...plan.keys()]));
    for (const definition of all) this.wanted.add(definition);
    for (const plan of plans) {
      for (const definition of this.passed) plan.delete(definition);
      for (const phase of phasesOf(plan))
        yield* phase.length > 1 ? this.runTogether(phase) : this.runIfReady(phase[0]!);
    }
    const errors = [...new Set([...this.failures].filter(([failed]) => all.has(failed)).map(([, error]) => error))];
    for (const error of errors.slice(1)) {
      if (!this.reported.has(error)) emit({type: 'failure', error, of: 'task'});
      this.reported.add(error);
    }
    if (errors.length > 0) throw errors[0];
  }

  /** For `task.run` in a body, which holds no slot while it waits. */
  *runFor(caller: Definition, plan: Plan): Operation<void> {
    const target = [...plan.keys()].at(-1)!;
    refuseCycle(caller, target, (other) => (this.passed.has(other) ? undefined : (this.calls.get(other) ?? [])));
    const calls = this.calls.get(caller) ?? [];
    this.calls.set(caller, calls);
    calls.push(target);
    this.slots.free(caller);
    const needsSlot = (): boolean => calls.length === 0 && this.running.has(caller);
    try {
      yield* this.run([plan]);
    } finally {
      calls.splice(calls.indexOf(target), 1);
      if (needsSlot()) yield* this.slots.take(caller);
      // Another branch of the body may have begun to wait meanwhile.
      if (!needsSlot()) this.slots.free(caller);
    }
  }

  reportNotRun(): void {
    for (const definition of [...this.wanted].filter(({name}) => !this.announced.has(name))) {
      const {name, needs} = definition;
      declareFiles(definition);
      const missing = needs.find((need) => !this.passed.has(definitions.get(need)!));
      const reason = missing ? `it needs ${missing}` : 'the run ended first';
      emit({type: 'skipped', span: newSpan('task', name), outcome: 'not run', reason});
    }
  }

  /** Each is a branch that first waits for its needs among the others. */
  private runTogether(phase: Definition[]): Operation<unknown> {
    const enders = new Map<string, () => void>();
    const ends = new Map(phase.map(({name}) => [name, new Promise<void>((end) => enders.set(name, end))]));
    function* afterNeeds({name, needs}: Definition, operation: Operation<void>): Operation<void> {
      const ended = Promise.all(needs.map((need) => ends.get(need)));
      yield* until((done) => void ended.then(done));
      yield* operation;
      enders.get(name)!();
    }
    return runBranches(
      phase.map((definition) => ({
        label: definition.name,
        holdsTask: true,
        run: () => afterNeeds(definition, this.runIfReady(definition)),
      })),
      {},
    );
  }

  private *runIfReady(definition: Definition): Operation<void> {
    if (!definition.needs.every((need) => this.passed.has(definitions.get(need)!))) return;
    // If whoever has started it is cancelled, it is started again here.
    for (let ended: Promise<void> | undefined; (ended = this.running.get(definition));) {
      yield* wait({
        suspend: () => cancellable((resolve) => void ended.then(resolve)),
        block() {
          throw needsEventLoop(`Waiting for the task ${definition.name}`);
        },
      });
    }
    if (!this.passed.has(definition) && !this.failures.has(definition)) yield* this.runNow(definition);
    if (this.failures.has(definition) && !settings.keepGoing) throw this.failures.get(definition);
  }

  private *runNow(definition: Definition): Operation<void> {
    let end!: () => void;
    this.running.set(definition, new Promise((resolve) => (end = resolve)));
    try {
      yield* this.slots.take(definition);
      throwIfCancelled();
      declareFiles(definition);
      yield* runTask(definition);
      this.passed.add(definition);
    } catch (error) {
      if (error instanceof Cancellation) throw error;
      this.failures.set(definition, error);
    } finally {
      this.running.delete(definition);
      this.slots.free(definition);
      end();
    }
  }
}
