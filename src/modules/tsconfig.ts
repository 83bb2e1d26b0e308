// The `paths` of the tsconfig.json or jsconfig.json that is nearest to a script file.
import {existsSync, readFileSync} from 'node:fs';
import {dirname, join, resolve} from 'node:path';
import {shortPath} from '../core/errors/place';
import {foldersAbove} from './folders';

interface Config {
  file: string;
  match?: ((specifier: string) => string[]) | null;
  baseFolder?: string;
  /** Why it cannot be read. A script that needs no alias still runs. */
  fault?: string;
}

const configsByFolder = new Map<string, Config | undefined>();

/** Where the specifier may lead. A fallback is only the specifier itself, below `baseUrl`. */
export function pathsFor(specifier: string, from: string): Array<{path: string; isFallback: boolean}> {
  const {match, baseFolder} = configFor(from) ?? {};
  const fallback = baseFolder && resolve(baseFolder, specifier);
  return (match?.(specifier) ?? []).map((path) => ({path, isFallback: resolve(path) === fallback}));
}

/** A sentence to add to "Cannot find module …", if the configuration has a part in that. */
export function hintFromConfig(specifier: string, from: string): string | undefined {
  const {file = '', fault} = configFor(from) ?? {};
  if (fault) return `Install it, or if it is an alias, mend ${shortPath(file)}: ${fault}`;
  const tried = pathsFor(specifier, from).flatMap(({path, isFallback}) => (isFallback ? [] : shortPath(path)));
  if (tried.length === 0) return undefined;
  return `It is not installed, and ${shortPath(file)} leads to ${tried.join(' or ')}, where there is no script.`;
}

function configFor(from: string): Config | undefined {
  const folder = dirname(from);
  if (!configsByFolder.has(folder)) {
    const file = [...foldersAbove(from)]
      .flatMap((above) => [join(above, 'tsconfig.json'), join(above, 'jsconfig.json')])
      .find(existsSync);
    configsByFolder.set(folder, file === undefined ? undefined : readConfig(file));
  }
  return configsByFolder.get(folder);
}

function readConfig(file: string): Config {
  try {
    // Most have no aliases, and need not wait for the library to load.
    if (!/"(paths|baseUrl|extends)"/.test(readFileSync(file, 'utf8'))) return {file};
    const {createPathsMatcher, parseTsconfig}: typeof import('get-tsconfig') = require('get-tsconfig');
    const config = parseTsconfig(file);
    const {baseUrl} = config.compilerOptions ?? {};
    return {
      file,
      match: createPathsMatcher({path: file, config}),
      baseFolder: baseUrl && resolve(dirname(file), baseUrl),
    };
  } catch (error) {
    return {file, fault: (error as Error).message};
  }
}
