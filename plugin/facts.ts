// Facts about which code may reach a step. The compiler settles what one file can tell, and the runtime joins the rest
// as files load. Both use this file, so it imports nothing.

/** It starts false, and once it holds it stays so. Compiled code reads `holds`. */
export class Fact {
  holds = false;
  /** Each pair is the other cause, and what follows from both. */
  private rules: Fact[] | undefined = undefined;

  /** From now on, `consequence` holds when this and `other` both do. */
  implies(consequence: Fact, other: Fact = this): void {
    if (this.holds && other.holds) return consequence.establish();
    if (!this.holds) (this.rules ??= []).push(other, consequence);
    if (!other.holds && other !== this) (other.rules ??= []).push(this, consequence);
  }

  establish(): void {
    const queue: Fact[] = [this];
    for (const fact of queue) {
      const {rules = []} = fact;
      fact.holds = true;
      fact.rules = undefined;
      for (let index = 0; index < rules.length; index += 2) if (rules[index]!.holds) queue.push(rules[index + 1]!);
    }
  }
}

/**
 * The names of the facts that files share. A value *carries* a step if it is a function that may reach one, or an
 * object that holds such a function.
 */
export const Shared = {
  /** A carrier has gone where the compiler cannot follow it, so any value that it does not know may be one. */
  escaped: '!escaped',
  /** A carrier is stored under a name that is known only at run time. */
  anyProperty: '!property',
  /** Some file exports a carrier. A file asks this only if it has a load that cannot be followed. */
  anyExports: '!exports',
  /** The exports of this file carry a step. */
  exports: '=',
  /** Before a specifier: the exports of that file do. */
  import: '<',
  /** Before `import` or `require`, a colon and a specifier. It never holds, and only tells what a file loads. */
  load: '@',
  /** Before a name: a carrier is stored in a property of that name. */
  property: '.',
  /** Before a name, or a position and a name: a carrier is an argument of a call to a property of that name. */
  argument: '(',
  /** Before a name: a file stores a function under it, and follows the arguments of that function. */
  follower: ')',
  /** Before a name, a colon and a specifier: a carrier is an argument of what that file exports by that name. */
  handed: '>',
  /** Before the name of a built-in method that takes a callback: a file has a method of its own by that name. */
  ownMethod: '+',
} as const;

/** What a file cannot settle alone. Its facts are numbered: 0 always holds, and the shared ones follow. */
export interface Rules {
  /** The names of the shared facts, each percent-encoded, with spaces between. */
  shared: string;
  /** Threes of numbers, with commas between: when the first two hold, so does the third. */
  rules: string;
  count: number;
}
