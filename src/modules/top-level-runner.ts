// Decides who runs the top level of a compiled file, and who hears of its errors.
import {FOREIGN_USE, type ScriptHeader} from '../../plugin/protocol';
import {Cancellation} from '../core/errors/types';
import {fail} from '../core/lifetime/ending';
import {beginTopLevel, followTopLevel} from '../core/lifetime/top-level';
import {reportUncaughtErrors} from '../core/lifetime/process';
import {runAsync, runBlocking, type Operation} from '../core/operation';
import {loadOf, type Load} from './script-files';

interface TopLevelRunner {
  /** See `Use`. */
  use: number;
  /** Takes a top level that can suspend or block. */
  run(topLevel: Operation<unknown>): unknown;
  /** Takes one that is async, and has started. */
  finish(topLevel: Promise<unknown>): unknown;
}

export function topLevelRunnerFor(header: ScriptHeader, module: NodeJS.Module | undefined): TopLevelRunner {
  const load = loadOf(module);
  if (load) return forImporter(load);
  return header.exports && module && module !== process.mainModule ? forPlainCode(module) : asEntry(header);
}

function forImporter(load: Load): TopLevelRunner {
  const handOver = (topLevel: Load['topLevel']): void => void (load.topLevel = topLevel);
  return {use: load.use, run: handOver, finish: handOver};
}

function forPlainCode({filename}: NodeJS.Module): TopLevelRunner {
  return {
    use: FOREIGN_USE,
    run: runBlocking,
    finish(): never {
      throw new Error(`${filename} has a top-level await, so require() cannot wait for it. Load it with import.`);
    },
  };
}

function asEntry({exit}: ScriptHeader): TopLevelRunner {
  if (exit) reportUncaughtErrors();
  beginTopLevel();
  const finish = (topLevel: Promise<unknown>): Promise<unknown> =>
    followTopLevel(topLevel).catch((error: unknown) => {
      if (exit) return fail(error);
      // The process is about to end, and the host must not take that for a failure.
      if (error instanceof Cancellation) return new Promise(() => {});
      throw error;
    });
  return {use: exit ? 0 : FOREIGN_USE, run: (topLevel) => finish(runAsync(topLevel)), finish};
}
