import {createRequire, isBuiltin} from 'node:module';
import {dirname, relative} from 'node:path';
import {fileURLToPath} from 'node:url';
import {quietly} from '../core/quietly';
import {nativeResolveFrom} from './node-module';
import {isScriptPath, isUsersOwn} from './script-files';

/** The two pick different files of some packages. */
export type Loader = 'import' | 'require';

export function isPathSpecifier(specifier: string): boolean {
  return /^(\.\.?($|[\\/])|[\\/]|file:|[a-z]:[\\/])/i.test(specifier);
}

export function isPackageSpecifier(specifier: string, from: string): boolean {
  return !isPathSpecifier(specifier) && !specifier.startsWith('#') && !aliasedFile(specifier, from);
}

/** To `import`, a path is a URL: `./config.js?v=2` is another instance of `./config.js`. */
export function splitQuery(specifier: string, from: string): {path: string; query: string} {
  const at = isPathSpecifier(specifier) ? specifier.search(/[?#]/) : -1;
  const isFileName = at < 0 || (!specifier.startsWith('file:') && resolveFile(specifier, from));
  return isFileName ? {path: specifier, query: ''} : {path: specifier.slice(0, at), query: specifier.slice(at)};
}

/** The file to load, which may be the TypeScript file that the specifier stands for. With none, Node says why. */
export function resolveFile(specifier: string, from: string, by: Loader = 'import'): string | undefined {
  if (isPathSpecifier(specifier)) return fileAt(specifier, from);
  return isBare(specifier) ? (aliasedFile(specifier, from) ?? packageFile(specifier, from, by)) : undefined;
}

/** As in TypeScript, `paths` come before packages. A file that only `baseUrl` finds does not hide a package. */
export function aliasedFile(specifier: string, from: string): string | undefined {
  if (!isBare(specifier) || !isUsersOwn(from)) return undefined;
  const {pathsFor}: typeof import('./tsconfig') = require('./tsconfig');
  for (const {path, isFallback} of pathsFor(specifier, from)) {
    const file = fileAt(path, from);
    if (file && !/\.d\.[cm]?ts$/.test(file) && !(isFallback && packageFile(specifier, from, 'import'))) return file;
  }
  return undefined;
}

function isBare(specifier: string): boolean {
  return !isPathSpecifier(specifier) && !isBuiltin(specifier) && !/^[a-z]+:/.test(specifier);
}

/** `exports` and `imports` may name a file for each loader. If they have none for this one, the other's will do. */
function packageFile(specifier: string, from: string, by: Loader): string | undefined {
  const required = (): string | undefined => quietly(() => createRequire(from).resolve(specifier));
  const known = by === 'require' ? required() : undefined;
  if (known) return known;
  const url = quietly(() => nativeResolveFrom(from)(specifier));
  if (url && !url.startsWith('file:')) return undefined;
  return (url && fileAt(url, from)) ?? required();
}

function fileAt(pathOrUrl: string, from: string): string | undefined {
  const path = pathOrUrl.startsWith('file:') ? fileURLToPath(pathOrUrl) : pathOrUrl;
  const endings = ['.ts', '.mjs', '.cjs', '/index.ts'];
  const {resolve} = createRequire(from);
  for (const candidate of [path, path.replace(/\.([cm]?)js$/, '.$1ts'), ...endings.map((ending) => path + ending)]) {
    const file = quietly(() => resolve(candidate));
    if (file) return file;
  }
  return undefined;
}

/** A script that is itself installed in node_modules still has script files beside it. */
export function isScriptFor(specifier: string, file: string, from: string): boolean {
  return (
    isScriptPath(file) ||
    (specifier.startsWith('.') && file.includes('node_modules') && isScriptPath(relative(dirname(from), file)))
  );
}
