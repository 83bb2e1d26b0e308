// In a command, `${x && '-v'}` gives no word when `x` is falsy. Any other tag must still get the value of `x`, so
// the compiler's news travels beside the template, not in it.
const omitted = new WeakMap<object, number[]>();

/** Gives a tag that returns the arguments for the real one. At these positions, the right side of `&&` is in an array. */
export function withOptionalWords(...positions: number[]): (strings: object, ...values: unknown[]) => unknown[] {
  return (strings, ...values) => {
    omitted.set(
      strings,
      positions.filter((at) => !values[at]),
    );
    return [strings, ...values.map((value, at) => (positions.includes(at) && value ? (value as unknown[])[0] : value))];
  };
}

/** The positions of the values that are the falsy left side of `&&`. */
export function omittedIn(strings: object, values: unknown[]): number[] {
  return (omitted.get(strings) ?? []).filter((at) => !values[at]);
}
