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

export function faultFrom(error: unknown, filename: string): unknown {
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
  return new SourceFault(filename, text, {line, column: (loc?.column ?? -1) + 1});
}
