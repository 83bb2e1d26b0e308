// One implementation, two ways to run: a task is a generator, and its driver decides whether it suspends or blocks.

/** Yields the promises that it waits for. When run blocking it yields none. */
export type Task<T> = Generator<PromiseLike<unknown>, T, unknown>;

/** Keeps a result that is itself a promise from being awaited. */
export interface Boxed<T> {
  value: T;
}

type Progress<T> = IteratorResult<PromiseLike<unknown>, T>;

let blocking = false;

/** Whether the running task must wait without the event loop. */
export function isBlocking(): boolean {
  return blocking;
}

function resume<T>(task: Task<T>, blocks: boolean, method: 'next' | 'throw', input?: unknown): Progress<T> {
  const outer = blocking;
  blocking = blocks;
  try {
    return task[method](input);
  } finally {
    blocking = outer;
  }
}

export function runBlocking<T>(task: Task<T>): T {
  return resume(task, true, 'next').value as T;
}

/** Starts at once, and gives a promise only if the task has to wait. */
export function runEagerly<T>(task: Task<T>): Boxed<T> | Promise<Boxed<T>> {
  const progress = resume(task, false, 'next');
  return progress.done ? progress : drive(task, progress);
}

export async function runAsync<T>(task: Task<T>): Promise<T> {
  return (await runEagerly(task)).value;
}

async function drive<T>(task: Task<T>, first: Progress<T>): Promise<Boxed<T>> {
  let progress = first;
  while (!progress.done) {
    let method: 'next' | 'throw' = 'next';
    let input: unknown;
    try {
      input = await progress.value;
    } catch (error) {
      [method, input] = ['throw', error];
    }
    progress = resume(task, false, method, input);
  }
  return progress;
}

/** Makes a task of work that has nothing to wait for. */
// eslint-disable-next-line require-yield
export function* immediately<T>(work: () => T): Task<T> {
  return work();
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
