// What compiled code and the runtime agree on. It imports nothing, so the runtime can share it without loading Babel.

/** What a call site tells its callee, as bits. */
export const Use = {
  /** Something reads the result. */
  read: 1,
  /** Something may catch an error and read it. */
  caught: 2,
  /** A step is to give a promise. */
  promise: 4,
  /** The caller can wait without blocking. */
  suspend: 8,
} as const;

/** What must be assumed of a caller that is not script code. */
export const FOREIGN_USE = Use.read | Use.caught;

/**
 * A rewritten function ends in one of these strings. The runtime finds it in the function's text, so the function
 * needs no wrapper or registration, and keeps its name, its hoisting and its place in a class.
 */
export const Mark = {plain: 'tooling:two-way', async: 'tooling:async'} as const;

/** The property that tells a cancellation from an error. */
export const CANCELLATION_KEY = 'cancelsToolingScope';

/** The symbol under which `sh` has the runner for a Markdown block whose folder and variables carry on. */
export const PAGE_BLOCK_KEY = 'tooling-js.page-block';

/** Stands for the source mappings, which are known only after the code is printed. */
export const MAPPINGS_PLACEHOLDER = 'tooling:mappings';

/** Ends the name of the function round a whole file, which stack traces leave out. */
export const WRAPPER_SUFFIX = '$$$file';

/** The array methods whose callbacks can suspend. */
export const ARRAY_METHODS = [
  'forEach',
  'map',
  'flatMap',
  'filter',
  'find',
  'findIndex',
  'findLast',
  'findLastIndex',
  'some',
  'every',
  'reduce',
  'reduceRight',
] as const;

export const COMMONJS_NAMES = ['require', 'module', 'exports', '__filename', '__dirname'] as const;

/** Code that is valid, but can hardly mean what it does. Both numbers start at 1. */
export interface Mistake {
  line: number;
  column: number;
  message: string;
}

/** What a compiled file says of itself when it starts. */
export interface ScriptHeader {
  /** Percent-encoded, so that it holds no quote or backslash. */
  filename?: string;
  /** Report an uncaught error and exit. */
  exit?: boolean;
  /** Whoever requires it needs it finished. */
  exports?: boolean;
  /** A list of `Mistake` as JSON, percent-encoded. */
  mistakes?: string;
  /** What it cannot tell alone of which calls reach a step. Code from the first release has none. */
  reach?: import('./facts').Rules;
  module?: NodeJS.Module | false;
  mappings: string;
}
