// Node's `Sync` functions, made to do what its others do.
import * as fs from 'node:fs';
import {fileURLToPath} from 'node:url';
import {codeOf} from '../../core/errors/types';
import {isThenable} from '../../core/operation';
import {relayFromWorker, startOnWorker} from '../../core/processes/worker/client';
import {needsEventLoop} from '../../core/scopes/wait';
import {ANSWERS, type TreeChange, type TreeListener} from './change-tree';
import type {FsName} from './types';

/**
 * `cpSync` and `rmSync` are other programs than `cp` and `rm`, and differ with each Node. Some copy a folder into itself,
 * ignore `dereference`, or abort the process at a broken link. So the others run, on the worker.
 */
function changeTreeOnWorker(name: TreeChange['name'], args: unknown[]): void {
  const count = name === 'cp' ? 2 : 1;
  const paths = Array.from({length: count}, (_, at) => (args[at] instanceof URL ? fileURLToPath(args[at]) : args[at]));
  const {filter, ...others} = (args[count] ?? {}) as fs.CopyOptions;
  const hasFilter = typeof filter === 'function';
  const errors: unknown[] = [];
  let isOver = false;
  const listener: TreeListener = {
    asked(from, to, answer) {
      try {
        const isTaken = filter!(from, to);
        if (isThenable(isTaken)) throw needsEventLoop('An async filter of cp');
        Atomics.store(answer, 0, isTaken ? ANSWERS.take : ANSWERS.skip);
      } catch (error) {
        errors.push(error);
        Atomics.store(answer, 0, ANSWERS.stop);
      }
      Atomics.notify(answer, 0);
    },
    ended(error, properties) {
      isOver = true;
      // A new one has the stack of the script.
      if (error)
        errors.push(
          Object.assign(
            error instanceof TypeError ? new TypeError(error.message) : new Error(error.message),
            properties,
          ),
        );
    },
  };
  startOnWorker('changeTree', {name, paths, options: hasFilter ? others : args[count], hasFilter}, listener);
  while (!isOver) relayFromWorker(Infinity);
  if (errors.length > 0) throw errors[0];
}

/** Only the `Sync` functions know `throwIfNoEntry`, and not all Nodes apply it to a path that leads through a file. */
export function whenMissing(error: unknown, [, options]: unknown[]): undefined {
  const isAllowed = (options as fs.StatSyncOptions | undefined)?.throwIfNoEntry === false;
  if (!isAllowed || !['ENOENT', 'ENOTDIR'].includes(codeOf(error)!)) throw error;
}

export function blockingResult(name: FsName, args: unknown[]): unknown {
  if (name === 'cp' || name === 'rm') return changeTreeOnWorker(name, args);
  if (name.endsWith('File')) (args.at(-1) as {signal?: AbortSignal} | null)?.signal?.throwIfAborted();
  const sync = fs[`${name}Sync`] as (...args: unknown[]) => unknown;
  // They give a count where the promises give an object.
  if (name === 'read') {
    if (ArrayBuffer.isView(args[1])) return {bytesRead: sync(...args), buffer: args[1]};
    const {buffer = Buffer.alloc(16384), ...options} = (args[1] ?? {}) as fs.ReadAsyncOptions<Buffer>;
    return {bytesRead: sync(args[0], buffer, options), buffer};
  }
  if (name === 'readv') return {bytesRead: sync(...args), buffers: args[1]};
  if (name === 'write' || name === 'writev') return {bytesWritten: sync(...args), buffer: args[1]};
  try {
    return sync(...args);
  } catch (error) {
    return whenMissing(error, args);
  }
}
