// What a script and the script files that it loads do with the command line. Nothing runs, and the answer is cached.
import {isBuiltin} from 'node:module';
import {cached} from '../register/cache';
import {withCompiler} from '../register/compile';
import {readSource} from '../register/source';
import {isPathSpecifier, isScriptFor, resolveFile} from '../src/modules/resolve';
import type {Outline} from '../src/transform/outline/types';
import type {Script} from './script';

export interface ScriptOutline extends Omit<Outline, 'imports'> {
  /** It loads script files that cannot be looked at before it runs. */
  isPartial: boolean;
  loadsPackages: boolean;
}

export function outlineOf(script: Pick<Script, 'name' | 'file' | 'source'>): ScriptOutline {
  const outlines = new Map([[script.file, outlineOfFile(script.name, () => script.source)]]);
  let isPartial = false;
  let loadsPackages = false;
  for (const [from, {imports}] of outlines) {
    for (const specifier of imports.filter((name) => !isBuiltin(name) && !name.endsWith('.json'))) {
      const file = specifier === '.' ? undefined : resolveFile(specifier, from);
      if (!file && isPathSpecifier(specifier)) isPartial = true;
      else if (!file || !isScriptFor(specifier, file, from)) loadsPackages = true;
      else if (!outlines.has(file)) outlines.set(file, outlineOfFile(file));
    }
  }
  const all = [...outlines.values()];
  return {
    isPartial,
    loadsPackages,
    tasks: all.flatMap(({tasks}) => tasks),
    parts: all.flatMap(({parts}) => parts),
    hasStages: all.some(({hasStages}) => hasStages),
    readsArguments: all.some(({readsArguments}) => readsArguments),
  };
}

export function mayDefineTasks({tasks, isPartial}: ScriptOutline): boolean {
  return tasks.length > 0 || isPartial;
}

function outlineOfFile(name: string, read = (): string => readSource(name)): Outline {
  try {
    const source = read();
    return cached(['outline', name], source, () => withCompiler(name, ({outline}) => outline(source, name)));
  } catch {
    // The run reports the fault, if it gets that far.
    return {imports: ['.'], tasks: [], hasStages: false, readsArguments: false, parts: []};
  }
}
