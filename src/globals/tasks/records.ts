// Remembers the inputs of each task's last success. The records are a cache: without one, the task runs.
import {createHash} from 'node:crypto';
import {existsSync, readFileSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../../core/cache-folder';
import {allSources} from '../../core/errors/sources';
import {isExclusion, matchingPaths} from '../files/glob';
import {callFs} from '../files/node-fs';
import {currentDirectory, resolveHere} from '../../core/scopes/context';
import {warnOnce} from '../../core/scopes/say';
import {settings} from '../../core/run';
import type {Operation} from '../../core/operation';
import type {Definition} from './graph';

interface Freshness {
  isUpToDate: boolean;
  forget(): void;
  record(): void;
}

const hashOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex');

/** Taken before any task runs, because tasks may load more files. */
let topLevel: {files: Set<string>; hash: string} | undefined;

/** The script files that tasks have loaded, as they are on the disk now. */
const stateOf = (files: string[]): string => hashOf(files.map((file) => quietly(() => readFileSync(file, 'latin1'))));

export function* freshnessOf({name, inputs, outputs}: Definition): Operation<Freshness | undefined> {
  topLevel ??= {files: new Set(allSources().keys()), hash: hashOf([...allSources().values()])};
  const folder = inputs && cacheFolder('tasks-2');
  if (!folder) return undefined;
  const files = yield* matchingPaths(inputs, {dot: true, expandDirectories: true});
  if (files.length === 0) return void warnOnce(`The inputs of the task ${name} match no file, so it always runs.`);
  const contents: string[] = [];
  for (const file of files) contents.push(yield* hashOfFile(file));
  const fingerprint = hashOf([topLevel.hash, files, contents]);
  const file = join(folder, hashOf([process.mainModule?.filename, currentDirectory(), name]));
  const change = (action: () => void): void => void (settings.dryRun || quietly(action));
  const recordFor = (loaded: string[]): string => JSON.stringify({fingerprint, loaded, state: stateOf(loaded)});
  const isUnchanged = quietly(() => {
    const kept = readFileSync(file, 'utf8');
    return kept === recordFor((JSON.parse(kept) as {loaded: string[]}).loaded);
  });
  const loadedSince = (): string[] => [...allSources().keys()].filter((path) => !topLevel!.files.has(path));
  return {
    isUpToDate: isUnchanged === true && (yield* allExist(outputs)),
    forget: () => change(() => rmSync(file, {force: true})),
    record: () => change(() => writeFileSync(file, recordFor(loadedSince()), {mode: 0o600})),
  };
}

function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const CHUNK_BYTES = 1 << 16;

function* hashOfFile(file: string): Operation<string> {
  const hash = createHash('sha256');
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const descriptor = yield* callFs<number>('open', file, 'r');
  try {
    for (
      let size;
      (size = (yield* callFs<{bytesRead: number}>('read', descriptor, chunk, 0, CHUNK_BYTES, null)).bytesRead) > 0;
    ) {
      hash.update(chunk.subarray(0, size));
    }
  } finally {
    yield* callFs('close', descriptor);
  }
  return hash.digest('hex');
}

function* allExist(outputs: string[]): Operation<boolean> {
  const exclusions = outputs.filter(isExclusion);
  for (const output of outputs.filter((pattern) => !isExclusion(pattern))) {
    if (existsSync(resolveHere(output))) continue;
    if ((yield* matchingPaths([output, ...exclusions], {dot: true, onlyFiles: false})).length === 0) return false;
  }
  return true;
}
