// Node's ES module loader gets a stand-in for each script file, which loads it in the one way that there is.
import type {LoadFnOutput, LoadHookContext} from 'node:module';
import {join} from 'node:path';
import {fileURLToPath} from 'node:url';
import {isScriptFor, resolveFile} from '../src/modules/resolve';
import {isScriptPath} from '../src/modules/script-files';
import {BUILD_FOLDER} from '../src/platform';
import {compileFile} from './compile';
import {isEntry} from './entry';

function exportedNames(file: string, seen = new Set<string>()): string[] {
  if (seen.has(file)) return [];
  seen.add(file);
  const {names, allFrom} = compileFile(file, {required: true}).exports;
  const passedOn = allFrom.flatMap((specifier) => {
    const other = resolveFile(specifier, file);
    if (!other) return Object.keys(process.getBuiltinModule(specifier) ?? {});
    if (isScriptFor(specifier, other, file)) return exportedNames(other, seen);
    return Object.keys(require(resolveFile(specifier, file, 'require')!));
  });
  return [...names, ...passedOn];
}

function standInFor(file: string, {search, hash}: URL): string {
  const text = JSON.stringify;
  const core = `process.getBuiltinModule("node:module").createRequire(import.meta.url)(${text(join(BUILD_FOLDER, 'core.js'))})`;
  if (isEntry(file)) return `${core}.runEntry(${text(file)});`;
  const names = [...new Set(['default', ...exportedNames(file)])];
  const exports = names.map(
    (name, index) => `const _${index} = loaded[${text(name)}]; export {_${index} as ${text(name)}};`,
  );
  return [
    `const {value: loaded} = await ${core}.importScript(${text(file)}, ${text(search + hash)});`,
    ...exports,
  ].join('\n');
}

/** Serves as both kinds of hook: the synchronous one also sees each `require`, which has a hook of its own. */
export function load<Next>(
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Next,
): Next | LoadFnOutput {
  const file =
    url.startsWith('file:') && ![...(context.conditions ?? [])].includes('require') ? fileURLToPath(url) : undefined;
  return file && (isEntry(file) || isScriptPath(file))
    ? {format: 'module', source: standInFor(file, new URL(url)), shortCircuit: true}
    : next(url, context);
}
