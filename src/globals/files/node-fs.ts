// The callback functions of Node 20's `node:fs`, as steps.
import * as fs from 'node:fs';
import {promisify} from 'node:util';
import {existingFolder} from '../../core/errors/place';
import {resolveHere, surroundings} from '../../core/scopes/context';
import {warnOnce} from '../../core/scopes/say';
import {isOnlyShown} from '../../core/output/dry-run';
import {step} from '../../core/steps/step';
import {cancellable, heedSignals, wait, type Ways} from '../../core/scopes/wait';
import {settings} from '../../core/run';
import type {Operation} from '../../core/operation';
import {blockingResult, whenMissing} from './blocking';
import {describeCall, isChange, pretend} from './dry-run';
import {announceRead, whileWriting} from './announce';
import type {FileSteps, FsName} from './types';
import {streamAt, takesData, writeAsOutput} from './payload';
import {withDescriptors} from '../../core/scopes/descriptor-pool';
import {argumentsFor, changedBy} from './fs-arguments';

type AnyFunction = (...args: unknown[]) => never;

const promised = new Map<FsName, (...args: unknown[]) => Promise<unknown>>();

function suspendedResult(name: FsName, args: unknown[]): Promise<unknown> {
  if (!promised.has(name)) promised.set(name, promisify(fs[name] as AnyFunction));
  const result = promised.get(name)!(...args);
  return name.endsWith('stat') ? result.catch((error) => whenMissing(error, args)) : result;
}

const SMALL_BYTES = 64 << 10;

/** Node makes four trips to its thread pool. Once a small file is found, reading it takes less time than one trip. */
async function suspendedRead(path: unknown, argumentsNow: () => unknown[]): Promise<unknown> {
  const stats = (await suspendedResult('stat', [path]).catch(() => undefined)) as fs.Stats | undefined;
  // Pipes, devices and the files of /proc can keep a reader waiting.
  const isSmall = stats?.isFile() && stats.size > 0 && stats.size <= SMALL_BYTES;
  const args = argumentsNow();
  const canAbort = (args[1] as {signal?: unknown} | null)?.signal !== undefined;
  return isSmall && !canAbort ? blockingResult('readFile', args) : suspendedResult('readFile', args);
}

function warnOfPattern(name: string, path: unknown): void {
  if (typeof path !== 'string' || !path.includes('*') || fs.existsSync(resolveHere(path))) return;
  warnOnce(
    `${name} takes a path, not a pattern, and no file is named ${path}. Call it for each result of glob, or use shell.${name}.`,
  );
}

export function* callFs<Result>(name: FsName, ...given: unknown[]): Operation<Result> {
  if (!fs[name]) throw new Error(`${name} does not exist on this system.`);
  if (typeof given.at(-1) === 'function') {
    throw new TypeError(`${name} is a step, and takes no callback. Use its result: const result = ${name}(…)`);
  }
  const stream = takesData(name) && streamAt(given[0]);
  if (stream) return writeAsOutput(stream, name, given) as Result;
  // When Node fails to copy to /dev/stdout, it removes that link if it may.
  if ((name === 'copyFile' || name === 'cp') && streamAt(given[1]))
    return yield* callFs('writeFile', given[1], yield* callFs('readFile', given[0], null));
  if ((name === 'rm' && typeof given[1] === 'string') || (name === 'cp' && typeof given[2] === 'string')) {
    throw new TypeError(
      `${name} is Node's, and takes no flags or further paths. Give {recursive: true, force: true} last, or use shell.${name}.`,
    );
  }
  // The process may move while this waits.
  const directory = surroundings().directory.path ?? existingFolder();
  const argumentsNow = (): unknown[] => argumentsFor(name, given, directory);
  if (name === 'rm' || name === 'cp') warnOfPattern(name, given[0]);
  announceRead(name, given);
  if (settings.dryRun && isChange(name, given) && isOnlyShown(() => describeCall(name, given))) {
    return pretend(name, given) as Result;
  }
  yield* heedSignals();
  const args = argumentsNow();
  const ways: Ways<unknown> = {
    block: () => blockingResult(name, args),
    // A change is waited for, so that cleanup does not race with it. A read of a pipe may never end.
    suspend: () =>
      name === 'readFile'
        ? cancellable((resolve, reject) => void suspendedRead(args[0], argumentsNow).then(resolve, reject))
        : suspendedResult(name, args),
  };
  const calling = withDescriptors(() => wait(ways));
  const result = yield* isChange(name, given) ? whileWriting(changedBy(name, given), calling) : calling;
  if (name !== 'mkdtemp' || typeof result !== 'string') return result as Result;
  // The new name starts as the script has spelled it.
  return result.slice(String(args[0]).length - String(given[0]).length) as Result;
}

export function fileStep<N extends FsName>(name: N): FileSteps[N] {
  return step<FileSteps[N]>(name, (...args: unknown[]) => callFs(name, ...args));
}
