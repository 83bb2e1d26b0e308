// One implementation, two ways to run: an operation is a generator, and its driver decides whether it suspends or blocks.

/** Yields the promises that it waits for. When run blocking it yields none. */
export type Operation<T> = Generator<PromiseLike<unknown>, T, unknown>;

/** Keeps a result that is itself a promise from being awaited. */
export interface Boxed<T> {
  value: T;
}

type Progress<T> = IteratorResult<PromiseLike<unknown>, T>;

// eslint-disable-next-line no-restricted-syntax -- a register of the calling convention, which `resume` always restores
let blocking = false;

/** Whether the running operation must wait without the event loop. */
export function isBlocking(): boolean {
  return blocking;
}

function resume<T>(operation: Operation<T>, blocks: boolean, method: 'next' | 'throw', input?: unknown): Progress<T> {
  const outer = blocking;
  blocking = blocks;
  try {
    return operation[method](input);
  } finally {
    blocking = outer;
  }
}

export function runBlocking<T>(operation: Operation<T>): T {
  return resume(operation, true, 'next').value as T;
}

/** Starts at once, and gives a promise only if the operation has to wait. */
export function runEagerly<T>(operation: Operation<T>): Boxed<T> | Promise<Boxed<T>> {
  const progress = resume(operation, false, 'next');
  return progress.done ? progress : drive(operation, progress);
}

export async function runAsync<T>(operation: Operation<T>): Promise<T> {
  return (await runEagerly(operation)).value;
}

async function drive<T>(operation: Operation<T>, first: Progress<T>): Promise<Boxed<T>> {
  let progress = first;
  while (!progress.done) {
    let method: 'next' | 'throw' = 'next';
    let input: unknown;
    try {
      input = await progress.value;
    } catch (error) {
      [method, input] = ['throw', error];
    }
    progress = resume(operation, false, method, input);
  }
  return progress;
}

/** Makes an operation of work that has nothing to wait for. */
// eslint-disable-next-line require-yield
export function* immediately<T>(work: () => T): Operation<T> {
  return work();
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}
