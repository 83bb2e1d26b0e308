// The text behind code frames. It is kept because a script may have no file, or may change its own.

const sources = new Map<string, string>();

export function rememberSource(file: string, text: string): void {
  sources.set(file, text);
}

export function sourceOf(file: string): string | undefined {
  return sources.get(file);
}
