// The script files, and the JSON that they load.
import {readFileSync, statSync} from 'node:fs';
import {createRequire} from 'node:module';
import {sep} from 'node:path';
import {allSources} from '../../../core/errors/sources';
import {once} from '../../../core/once';
import {quietly} from '../../../core/quietly';
import {BUILD_FOLDER} from '../../../platform';
import {digestOf, type Fields} from '../../stages/keys';

function loadedFiles(): string[] {
  const isOwnJSON = (file: string): boolean => file.endsWith('.json') && !file.split(sep).includes('node_modules');
  return [...allSources().keys(), ...Object.keys(createRequire(BUILD_FOLDER + sep).cache).filter(isOwnJSON)];
}

/** Taken before the first task runs, because tasks may load more. */
export const topLevelScripts = once((): Fields => {
  const textOf = (file: string): string | Buffer => allSources().get(file) ?? quietly(() => readFileSync(file)) ?? '';
  return Object.fromEntries(loadedFiles().map((file) => [file, digestOf(textOf(file))]));
});

/** A file is loaded once for all tasks, so each that ends later may have used it. */
export function scriptsLoadedSince(): Array<{path: string; mayHaveChanged: boolean}> {
  return loadedFiles()
    .filter((path) => !(path in topLevelScripts()))
    .map((path) => ({path, mayHaveChanged: (quietly(() => statSync(path).ctimeMs) ?? 0) > performance.timeOrigin}));
}
