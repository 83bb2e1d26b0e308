// Joins what each loaded file has said about steps, so that a function knows whether it may reach one in this run.
import {Fact, Shared, type Rules} from '../../../plugin/facts';

const sharedFacts = new Map<string, Fact>();
/** For each import of each file: the exports that it calls, and the fact that it hands them a carrier. */
const handed = new Map<string, Map<string, Fact>>();
const ALWAYS = new Fact();
ALWAYS.establish();

function shared(name: string): Fact {
  return sharedFacts.get(name) ?? sharedFacts.set(name, new Fact()).get(name)!;
}

const exportsOf = (file: string): string => `${Shared.exports}\0${file}`;

/** Called before a script file is loaded. */
export function noteImport(importer: NodeJS.Module | undefined, specifier: string, file: string): void {
  shared(exportsOf(file)).implies(shared(`${Shared.import}${specifier}\0${importer?.filename}`));
}

/** Called after anything is loaded. What the importer hands to it has escaped, unless some script file follows it. */
export function noteLoaded(importer: NodeJS.Module | undefined, specifier: string, isScript: boolean): void {
  for (const [name, fact] of handed.get(`${specifier}\0${importer?.filename}`) ?? []) {
    if (!isScript || !sharedFacts.get(Shared.follower + name)?.holds) fact.implies(shared(Shared.escaped));
  }
}

/** Whether a step could get into what this specifier loads, as far as the files that have started can tell. */
export function mayBeHandedStep(importer: NodeJS.Module | undefined, specifier: string): boolean {
  const facts = handed.get(`${specifier}\0${importer?.filename}`)?.values() ?? [];
  return shared(Shared.escaped).holds || [...facts].some((fact) => fact.holds);
}

/** Gives the facts of a file, by their numbers. Code from before there were any may have put a step anywhere. */
export function joinFacts(given: Rules | undefined, module: NodeJS.Module): Fact[] {
  if (!given) {
    for (const name of [Shared.escaped, Shared.anyProperty]) shared(name).establish();
    return [ALWAYS];
  }
  const isFollowed = sharedFacts.has(exportsOf(module.filename)) || module === process.mainModule;
  const exported = shared(exportsOf(module.filename));
  exported.implies(shared(Shared.anyExports));
  // No analysis has seen the code that gets these exports.
  if (!isFollowed) exported.implies(shared(Shared.escaped));

  const facts = [ALWAYS];
  for (const name of given.shared.split(' ').map(decodeURIComponent)) {
    const isOwn = name === Shared.exports || name.startsWith(Shared.import) || name.startsWith(Shared.handed);
    const fact = shared(isOwn ? `${name}\0${module.filename}` : name);
    facts.push(fact);
    if (!name.startsWith(Shared.handed)) continue;
    const colon = name.indexOf(':');
    const key = `${name.slice(colon + 1)}\0${module.filename}`;
    handed.set(key, (handed.get(key) ?? new Map()).set(decodeURIComponent(name.slice(1, colon)), fact));
  }
  while (facts.length < given.count) facts.push(new Fact());
  const rules = JSON.parse(`[${given.rules}]`) as number[];
  for (let at = 0; at < rules.length; at += 3)
    facts[rules[at]!]!.implies(facts[rules[at + 2]!]!, facts[rules[at + 1]!]);
  return facts;
}
