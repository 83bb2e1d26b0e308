/** The options of a test that needs something installed. It is skipped without that, but on CI it fails. */
export function needs(name, isPresent) {
  if (!isPresent && process.env.CI === 'true') throw new Error(`These tests need ${name}, and CI may not skip them.`);
  return {skip: !isPresent && `skipped: it needs ${name}`};
}
