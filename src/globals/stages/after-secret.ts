/** For whoever has stored a value that may be a secret now. */
export const afterSecret = new Set<() => void>();
