// Finds many texts at once, in a time that hardly depends on how many they are.
import type {Findings, Stretch} from './views';

/** The search looks at four bytes in every eight. A text of eleven or more is sure to cover such four. */
const STRIDE = 8;
const SAMPLE = 4;

function sampleAt(text: string, at: number): number {
  return (
    (text.charCodeAt(at) << 22) ^
    (text.charCodeAt(at + 1) << 15) ^
    (text.charCodeAt(at + 2) << 8) ^
    text.charCodeAt(at + 3)
  );
}

/** A table of this size turns most samples away sooner than a map would. */
const slotOf = (sample: number): number => Math.imul(sample, 0x9e3779b1) >>> 16;

export class Literals {
  readonly all = new Set<string>();
  readonly #short: string[] = [];
  readonly #bySample = new Map<number, Array<{literal: string; offset: number}>>();
  readonly #slots = new Uint8Array(1 << 16);
  readonly #byFirst = new Map<string, string[]>();
  /** The characters after which one of the texts goes on. */
  readonly #inner = new Set<string>();
  #longest = 0;

  add(literal: string): void {
    if (this.all.has(literal)) return;
    this.all.add(literal);
    this.#longest = Math.max(this.#longest, literal.length);
    for (const character of literal.slice(0, -1)) this.#inner.add(character);
    if (!this.#byFirst.get(literal[0]!)?.push(literal)) this.#byFirst.set(literal[0]!, [literal]);
    if (literal.length < STRIDE + SAMPLE - 1) return void this.#short.push(literal);
    for (let offset = 0; offset < STRIDE; offset++) {
      const sample = sampleAt(literal, offset);
      this.#slots[slotOf(sample)] = 1;
      if (!this.#bySample.get(sample)?.push({literal, offset})) this.#bySample.set(sample, [{literal, offset}]);
    }
  }

  search(text: string): Findings {
    const stretches: Stretch[] = [];
    for (const literal of this.#short) {
      for (let at = text.indexOf(literal); at >= 0; at = text.indexOf(literal, at + 1))
        stretches.push([at, at + literal.length]);
    }
    const [bySample, slots] = [this.#bySample, this.#slots];
    for (let at = 0, last = bySample.size > 0 ? text.length - SAMPLE : -1; at <= last; at += STRIDE) {
      const sample = sampleAt(text, at);
      if (slots[slotOf(sample)] === 0) continue;
      for (const {literal, offset} of bySample.get(sample) ?? [])
        if (at >= offset && text.startsWith(literal, at - offset))
          stretches.push([at - offset, at - offset + literal.length]);
    }
    return {stretches, undecided: this.#undecidedIn(text)};
  }

  #undecidedIn(text: string): number {
    let at = text.length;
    while (text.length - at < this.#longest - 1 && this.#inner.has(text[at - 1]!)) at--;
    const begins = (literal: string): boolean =>
      literal.length > text.length - at && literal.startsWith(text.slice(at));
    while (at < text.length && !this.#byFirst.get(text[at]!)?.some(begins)) at++;
    return at;
  }
}
