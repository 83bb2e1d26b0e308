// The worker's side of a `cp` or `rm` that blocks.
import * as fs from 'node:fs';
import {promisify} from 'node:util';

export interface TreeChange {
  name: 'cp' | 'rm';
  paths: Array<string | Uint8Array>;
  options: object | undefined;
  hasFilter: boolean;
}

export interface TreeListener {
  /** Runs the filter of `cp`, and puts its answer in the shared slot. */
  asked(from: string, to: string, answer: Int32Array): void;
  /** An error loses its own properties on the way between threads, so they come beside it. */
  ended(error?: Error, properties?: object): void;
}

export const ANSWERS = {none: 0, take: 1, skip: 2, stop: 3};

type WaitAsync = (slots: Int32Array, index: number, value: number) => {value: unknown};

export function changeTree({name, paths, options, hasFilter}: TreeChange, listener: TreeListener): void {
  async function filter(from: string, to: string): Promise<boolean> {
    const answer = new Int32Array(new SharedArrayBuffer(4));
    listener.asked(from, to, answer);
    // The filter may run a command, which needs this thread too.
    await (Atomics as unknown as {waitAsync: WaitAsync}).waitAsync(answer, 0, ANSWERS.none).value;
    if (answer[0] === ANSWERS.stop) throw new Error('The filter has failed.');
    return answer[0] === ANSWERS.take;
  }
  const restored = paths.map((path) => (path instanceof Uint8Array ? Buffer.from(path) : path));
  promisify<void>(fs[name] as never)
    .call(undefined, ...([...restored, hasFilter ? {...options, filter} : options] as unknown as []))
    .then(
      () => listener.ended(),
      (error: Error) => listener.ended(error, {...error, name: error.name, message: error.message}),
    );
}
