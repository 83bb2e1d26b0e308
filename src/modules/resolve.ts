import {createRequire, isBuiltin} from 'node:module';
import {dirname, relative} from 'node:path';
import {fileURLToPath} from 'node:url';
import {isScriptPath} from './script-files';

export function isPathSpecifier(specifier: string): boolean {
  return /^(\.\.?($|[\\/])|[\\/]|file:|[a-z]:[\\/])/i.test(specifier);
}

/** To `import`, a path is a URL: `./config.js?v=2` is another instance of `./config.js`. */
export function splitQuery(specifier: string, from: string): {path: string; query: string} {
  const at = isPathSpecifier(specifier) ? specifier.search(/[?#]/) : -1;
  const isFileName = at < 0 || (!specifier.startsWith('file:') && resolveFile(specifier, from));
  return isFileName ? {path: specifier, query: ''} : {path: specifier.slice(0, at), query: specifier.slice(at)};
}

/** What `require` would load, or the TypeScript file that the specifier stands for. */
export function resolveFile(specifier: string, from: string): string | undefined {
  if (isBuiltin(specifier)) return undefined;
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier;
  const others = [
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    `${path}.ts`,
    `${path}.mjs`,
    `${path}.cjs`,
    `${path}/index.ts`,
  ];
  const {resolve} = createRequire(from);
  for (const candidate of [path, ...(isPathSpecifier(path) ? others : [])]) {
    try {
      return resolve(candidate);
    } catch {
      // If none is found, Node's own loader is left to say why.
    }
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
