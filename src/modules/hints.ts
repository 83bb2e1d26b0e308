// What to write for a module that cannot be imported.

export const NO_IMPORT_NEEDED = 'The globals, such as sh, need no import: remove it.';

export function hintForModule(specifier: string): string {
  if (/^tooling-js($|\/)/.test(specifier)) return NO_IMPORT_NEEDED;
  const builtIn = specifier === 'shelljs' ? 'Use the global shell, install it,' : 'Install it,';
  return `${builtIn} or import 'npm:${specifier}'.`;
}
