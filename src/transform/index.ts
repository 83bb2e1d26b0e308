import {BOOLEAN, check, checkOptions, NAME, STRING, type Rules} from '../core/errors/options';
import {RUNTIME_FILE} from '../platform';
import {compile, withInlineMap} from './compile';

export interface TransformOptions {
  /** The name that errors show, and where imports resolve from. */
  filename?: string;
  /** Appends an inline source map, for debuggers. Errors show original lines without it. */
  sourceMaps?: boolean;
  /** The specifier that the output loads the runtime by. The default is a path on this machine. */
  runtime?: string;
  /** Report an uncaught error and exit, as the command does. */
  exit?: boolean;
}

const RULES: Rules<TransformOptions> = {filename: NAME, sourceMaps: BOOLEAN, runtime: NAME, exit: BOOLEAN};

/** Compiles a script. `eval` of the result starts it, and gives a promise of its top-level `return`. */
export function transform(source: string, options?: TransformOptions): string {
  check('transform: the source', source, STRING);
  const {sourceMaps, ...rest} = checkOptions('transform', options, RULES);
  const {code, map} = compile(source.replace(/^\uFEFF/, ''), {runtime: RUNTIME_FILE, ...rest});
  return `${sourceMaps && map ? withInlineMap(code, map) : code}\n`;
}
