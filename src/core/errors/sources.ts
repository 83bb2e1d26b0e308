// The text behind code frames. It is kept because a script may have no file, or may change its own.
import {readFileSync} from 'node:fs';

const sources = new Map<string, string>();

/** The files whose compiled code has started. */
export const scriptFiles = new Set<string>();

export function isScriptFile(file: string): boolean {
  return scriptFiles.has(file);
}

export function rememberSource(file: string, text: string): void {
  sources.set(file, text);
}

export function sourceOf(file: string): string | undefined {
  try {
    // What `transform` has compiled was read by someone else.
    return sources.get(file) ?? (isScriptFile(file) ? readFileSync(file, 'utf8') : undefined);
  } catch {
    return undefined;
  }
}

export function allSources(): ReadonlyMap<string, string> {
  return sources;
}
