// Why a source cannot be compiled, in the user's terms.

export const MOST_SOURCE_BYTES = 10 << 20;

export class SourceFault extends SyntaxError {
  /** @param position Both numbers start at 1. There is none if the fault is in the whole. */
  constructor(
    filename: string,
    readonly reason: string,
    readonly position?: {line: number; column: number},
  ) {
    super(`${[filename, position?.line, position?.column].filter(Boolean).join(':')}: ${reason}`);
    this.stack = `SyntaxError: ${this.message}`;
  }
}

export function tooLarge(filename: string): SourceFault {
  return new SourceFault(filename, 'The script is larger than 10 MB. Move its data to a file that it reads.');
}

interface BabelError extends Error {
  loc?: {line: number; column: number};
  reason?: string;
  missingPlugin?: string[];
}

export function faultFrom(error: unknown, filename: string, source = ''): unknown {
  if (error instanceof SourceFault || !(error instanceof Error)) return error;
  if (error instanceof RangeError) {
    return new SourceFault(filename, 'The script is nested too deep to compile. Split its deepest expression.');
  }
  const {loc, reason, message, missingPlugin} = error as BabelError;
  // Only the code frame in its message says where a fault of Babel's own plugins is.
  const line = loc?.line ?? Number(/^> *(\d+) \|/m.exec(message)?.[1]);
  if (!line) return error;
  const text = missingPlugin
    ? `This syntax (${missingPlugin[0]}) is not standard JavaScript, and is not supported.`
    : (reason ??
      message
        .split('\n')[0]!
        .replace(/^unknown( file)?: /, '')
        .replace(/ \(\d+:\d+\):?$/, ''));
  const hint = hintFor(text, source.split('\n', line)[line - 1]?.slice(0, (loc?.column ?? 0) + 1) ?? '', source);
  return new SourceFault(filename, hint ? `${text.replace(/\.?$/, '.')} ${hint}` : text, {
    line,
    column: (loc?.column ?? -1) + 1,
  });
}

/** @param upToFault The line, as far as the character that the parser has refused. */
function hintFor(reason: string, upToFault: string, source: string): string | undefined {
  if (/^#!.*[/ ](ba|da|z)?sh\b/.test(source)) return 'This is a shell script. Run it with its shell.';
  if (/\$\{\w*[:#%]$/.test(upToFault)) return 'For a variable of the shell, write \\${.';
  return reason.includes("reserved word 'await'")
    ? 'A step needs no await. For a promise, make this function async.'
    : undefined;
}
