/** Facts of the form "if that holds, so does this", kept up to date as they are added. Linear in their number. */
export class Implications<Fact> {
  private readonly holding = new Set<Fact>();
  private readonly consequences = new Map<Fact, Fact[]>();

  constructor(axiom: Fact) {
    this.holding.add(axiom);
  }

  add(causes: Fact[], consequence: Fact): void {
    for (const cause of causes) {
      if (this.holding.has(cause)) return this.establish(consequence);
      const known = this.consequences.get(cause);
      if (known) known.push(consequence);
      else this.consequences.set(cause, [consequence]);
    }
  }

  holds(fact: Fact): boolean {
    return this.holding.has(fact);
  }

  private establish(first: Fact): void {
    const queue = [first];
    for (const fact of queue) {
      if (this.holding.has(fact)) continue;
      this.holding.add(fact);
      for (const consequence of this.consequences.get(fact) ?? []) queue.push(consequence);
    }
  }
}
