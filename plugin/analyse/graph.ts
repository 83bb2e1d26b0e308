// Collects the rules between the facts of one file, and works out which of them the runtime must be told.
import {Fact, Shared, type Rules} from '../facts';
import {percentEncode} from '../build';

/** How sure it is that a fact will hold, from what one file can tell. */
export type Chance = 'sure' | 'likely' | 'possible';

type Rule = [cause: Fact, other: Fact, consequence: Fact];

export class Graph {
  readonly always = new Fact();
  readonly never = new Fact();
  private readonly rules: Rule[] = [];
  private readonly keyed = new Map<unknown, Fact>();
  private readonly sharedFacts = new Map<string, Fact>();
  private readonly pairs = {any: new Map<Fact, Map<Fact, Fact>>(), both: new Map<Fact, Map<Fact, Fact>>()};
  private readonly chances = new Map<Fact, Chance>();
  private readonly numbers = new Map<Fact, number>();

  constructor() {
    this.always.establish();
  }

  /** The fact that belongs to a node or a name of this file. */
  of(key: unknown): Fact {
    return kept(this.keyed, key, () => new Fact());
  }

  shared(name: string): Fact {
    return kept(this.sharedFacts, name, () => new Fact());
  }

  add(cause: Fact, consequence: Fact, other = cause): void {
    if (cause === this.never || other === this.never || cause === consequence || consequence.holds) return;
    this.rules.push([cause, other, consequence]);
    cause.implies(consequence, other);
  }

  any(...causes: Fact[]): Fact {
    return causes.reduce((a, b) => {
      if (a === b || a.holds || b === this.never) return a;
      if (b.holds || a === this.never) return b;
      return this.joined('any', a, b, (fact) => [a, b].forEach((cause) => this.add(cause, fact)));
    }, this.never);
  }

  both(a: Fact, b: Fact): Fact {
    if (a === b || b.holds || a === this.never) return a;
    if (a.holds || b === this.never) return b;
    return this.joined('both', a, b, (fact) => this.add(a, fact, b));
  }

  private joined(kind: 'any' | 'both', a: Fact, b: Fact, define: (fact: Fact) => void): Fact {
    const withFirst = kept(this.pairs[kind], a, () => new Map<Fact, Fact>());
    return kept(withFirst, b, () => {
      const fact = new Fact();
      define(fact);
      return fact;
    });
  }

  /** Ends the collecting. It supposes more and more of the other files, and notes when each fact comes to hold. */
  settle(): void {
    const suppose = (chance: Chance, isSupposed: (name: string) => boolean): void => {
      for (const [name, fact] of this.sharedFacts) {
        if (isSupposed(name)) fact.establish();
      }
      const note = (fact: Fact): void => void (fact.holds && !this.chances.has(fact) && this.chances.set(fact, chance));
      for (const rule of this.rules) note(rule[2]);
      for (const fact of [this.always, ...this.sharedFacts.values()]) note(fact);
    };
    suppose('sure', () => false);
    suppose('likely', (name) => name.startsWith(Shared.import) || name.startsWith(Shared.property));
    suppose('possible', () => true);
    for (const fact of [this.always, ...this.sharedFacts.values()]) this.numberOf(fact);
  }

  /** Nothing for a fact that cannot hold. */
  chanceOf(fact: Fact): Chance | undefined {
    return this.chances.get(fact);
  }

  /** The number by which compiled code asks whether any of these holds. */
  numberOfAny(facts: Fact[]): number {
    if (facts.some((fact) => this.chanceOf(fact) === 'sure')) return 0;
    const distinct = [...new Set(facts)];
    if (distinct.length === 1) return this.numberOf(distinct[0]!);
    const union = new Fact();
    for (const fact of distinct) this.rules.push([fact, fact, union]);
    return this.numberOf(union);
  }

  private numberOf(fact: Fact): number {
    return kept(this.numbers, fact, () => this.numbers.size);
  }

  /** The rules that lead to a shared fact, or to one that compiled code asks about. */
  unsettled(): Rules {
    const leadingTo = new Map<Fact, Rule[]>();
    for (const rule of this.rules) kept(leadingTo, rule[2], () => []).push(rule);
    const numberOfCause = (fact: Fact): number => (this.chanceOf(fact) === 'sure' ? 0 : this.numberOf(fact));
    const rules = new Set<string>();
    // The loop also visits the facts that it numbers.
    for (const [fact, number] of this.numbers) {
      if (this.chanceOf(fact) === 'sure') {
        if (number > 0) rules.add(`0,0,${number}`);
        continue;
      }
      for (const [cause, other] of leadingTo.get(fact) ?? []) {
        if (this.chanceOf(cause) && this.chanceOf(other)) rules.add(`${[cause, other].map(numberOfCause)},${number}`);
      }
    }
    const shared = [...this.sharedFacts.keys()].map(percentEncode).join(' ');
    return {shared, rules: [...rules].join(), count: this.numbers.size};
  }
}

function kept<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
