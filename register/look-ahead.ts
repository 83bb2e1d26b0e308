// Joins the facts of the whole program, the files that are still to load included, apart from those of the run.
import {Shared, type Rules} from '../plugin/facts';
import {Reach, reach, sharedNamesOf} from '../src/core/steps/reach';
import {isPackageSpecifier, isPathSpecifier, isScriptFor, resolveFile, type Loader} from '../src/modules/resolve';
import type {Library} from '../src/transform/library';
import {compileAhead} from './compile';

type Libraries = Map<string, Library>;

const RULES_IN_HEADER = /\breach: ?\{\s*shared: ?"(.*?)",\s*rules: ?"(.*?)",\s*count: ?(\d+)/g;

function rulesOf(file: string): Rules | undefined {
  const [, shared, rules, count] = [...compileAhead(file).matchAll(RULES_IN_HEADER)].at(-1) ?? [];
  return count ? {shared: shared!, rules: rules!, count: Number(count)} : undefined;
}

/**
 * Whether a step could ever get into these files, if they ran as they are. So it could, if any load cannot be followed.
 * @param filesOf Gives the files of another package that could run so. They are added.
 */
export function mayHandOverStep(libraries: Libraries, filesOf: (entry: string) => Libraries): boolean {
  const whole = new Reach();
  const files = new Map(reach.files);
  const loads: Array<Parameters<Reach['noteLoaded']>> = [];
  for (const [file, rules] of files) {
    const names = rules && sharedNamesOf(rules);
    whole.join(rules, file, true);
    if (!names || names.includes(Shared.anyExports) || whole.escaped.holds) return true;
    for (const name of names.filter((each) => each.startsWith(Shared.load))) {
      const colon = name.indexOf(':');
      const specifier = name.slice(colon + 1);
      const loaded = resolveFile(specifier, file, name.slice(1, colon) as Loader);
      // The script may be about to write it.
      if (!loaded && isPathSpecifier(specifier)) return true;
      const isScript = loaded !== undefined && isScriptFor(specifier, loaded, file);
      loads.push([file, specifier, isScript]);
      if (!isScript) continue;
      whole.noteImport(file, specifier, loaded);
      if (files.has(loaded) || libraries.has(loaded)) continue;
      if (isPackageSpecifier(specifier, file)) for (const each of filesOf(loaded)) libraries.set(...each);
      if (!libraries.has(loaded)) files.set(loaded, rulesOf(loaded));
    }
  }
  for (const load of loads) whole.noteLoaded(...load);
  // Whatever a library stores may be a method that keeps its arguments.
  for (const name of [...libraries.values()].flatMap((library) => library.stored)) {
    whole.shared(Shared.ownMethod + name).establish();
    whole.shared(Shared.argument + name).implies(whole.escaped);
  }
  return whole.escaped.holds;
}
