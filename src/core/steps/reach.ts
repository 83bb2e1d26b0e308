// Joins what each loaded file has said about steps, so that a function knows whether it may reach one in this run.
import {Fact, Shared, type Rules} from '../../../plugin/facts';

const ALWAYS = new Fact();
ALWAYS.establish();

const exportsOf = (file: string): string => `${Shared.exports}\0${file}`;

export const sharedNamesOf = ({shared}: Rules): string[] => shared.split(' ').map(decodeURIComponent);

export class Reach {
  /** The files that have been joined. One has no rules here if no analysis has seen it, or the code that loaded it. */
  readonly files = new Map<string, Rules | undefined>();
  private readonly facts = new Map<string, Fact>();
  /** For each import of each file: the exports that it calls, and the fact that it hands them a carrier. */
  private readonly handed = new Map<string, Map<string, Fact>>();
  readonly escaped = this.shared(Shared.escaped);

  shared(name: string): Fact {
    return this.facts.get(name) ?? this.facts.set(name, new Fact()).get(name)!;
  }

  /** Called before a script file is loaded. */
  noteImport(importer: string | undefined, specifier: string, file: string): void {
    this.shared(exportsOf(file)).implies(this.shared(`${Shared.import}${specifier}\0${importer}`));
  }

  /** Called after anything is loaded. What the importer hands to it has escaped, unless some script file follows it. */
  noteLoaded(importer: string | undefined, specifier: string, isScript: boolean): void {
    for (const [name, fact] of this.handed.get(`${specifier}\0${importer}`) ?? []) {
      if (!isScript || !this.facts.get(Shared.follower + name)?.holds) fact.implies(this.escaped);
    }
  }

  /** Gives the facts of a file, by their numbers. Code from before there were any may have put a step anywhere. */
  join(given: Rules | undefined, file: string, isEntry: boolean): Fact[] {
    const isFollowed = isEntry || this.facts.has(exportsOf(file));
    this.files.set(file, isFollowed ? given : undefined);
    if (!given) {
      for (const name of [Shared.escaped, Shared.anyProperty]) this.shared(name).establish();
      return [ALWAYS];
    }
    const exported = this.shared(exportsOf(file));
    exported.implies(this.shared(Shared.anyExports));
    // No analysis has seen the code that gets these exports.
    if (!isFollowed) exported.implies(this.escaped);

    const facts = [ALWAYS];
    for (const name of sharedNamesOf(given)) {
      const isOwn = name === Shared.exports || name.startsWith(Shared.import) || name.startsWith(Shared.handed);
      const fact = this.shared(isOwn ? `${name}\0${file}` : name);
      facts.push(fact);
      if (!name.startsWith(Shared.handed)) continue;
      const colon = name.indexOf(':');
      const key = `${name.slice(colon + 1)}\0${file}`;
      this.handed.set(key, (this.handed.get(key) ?? new Map()).set(decodeURIComponent(name.slice(1, colon)), fact));
    }
    while (facts.length < given.count) facts.push(new Fact());
    const rules = JSON.parse(`[${given.rules}]`) as number[];
    for (let at = 0; at < rules.length; at += 3)
      facts[rules[at]!]!.implies(facts[rules[at + 2]!]!, facts[rules[at + 1]!]);
    return facts;
  }
}

/** That of the files which have started. */
export const reach = new Reach();
