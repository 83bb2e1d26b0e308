/** Repeatable choices for property tests. SEED picks another sequence. */
export function seeded(seed = Number(process.env.SEED ?? 1)) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  function below(limit) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  }
  return {seed, below, pick: (choices) => choices[below(choices.length)]};
}
