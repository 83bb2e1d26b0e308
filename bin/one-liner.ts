// Runs the expression of `-p` or `--lines`, and prints its values.
import {Use} from '../plugin/protocol';
import {parseJSON, parseTOML, parseYAML, type Parser} from '../src/files/data';
import {throwIfCancelled} from '../src/flow/context';
import {settled} from '../src/flow/interrupt';
import {takeOverStreams} from '../src/flow/streams';
import {readStdin, STDIN, stdinLines} from '../src/kit/stdin';
import {rootOutlet} from '../src/output/outlet';
import {invoke, PENDING, start, take} from '../src/steps/calls';
import {immediately, isThenable, type Boxed, type Task} from '../src/steps/task';
import {FORMATS, type Flags} from './flags';

const PARSERS: Record<(typeof FORMATS)[number], Parser> = {
  text: (text) => text,
  json: parseJSON,
  yaml: parseYAML,
  toml: parseTOML,
};

export function* runOneLiner(expression: unknown, flags: Flags): Task<void> {
  takeOverStreams();
  if (flags.lines !== undefined) return yield* printForLines(expression, flags.json === true);
  const format = FORMATS.find((name) => flags[name]);
  const x = format && PARSERS[format](yield* readStdin(), STDIN);
  print(yield* settled(invoke(Use.read, expression, [x])));
  rootOutlet.flush();
}

function* printForLines(expression: unknown, isJson: boolean): Task<void> {
  const nextLines = stdinLines();
  let index = 0;
  for (let lines; (lines = yield* nextLines()); rootOutlet.flush()) {
    for (const line of lines) {
      const i = index++;
      if (isJson && line.trim() === '') continue;
      // Not `invoke`: a generator for each line would take longer than most expressions.
      let value = start(Use.read, undefined, expression, [isJson ? parseJSON(line, STDIN, i + 1) : line, i]);
      if (value === PENDING) {
        const waiting = take() as Promise<unknown>;
        rootOutlet.flush();
        value = ((yield waiting) as Boxed<unknown>).value;
      }
      if (isThenable(value)) value = yield* settled(immediately(() => value));
      if (value !== false && value !== null) print(value === true ? line : value);
    }
    throwIfCancelled();
  }
}

function print(value: unknown): void {
  if (value instanceof Uint8Array) rootOutlet.write('stdout', Buffer.from(value));
  else if (Array.isArray(value) || value instanceof Set) for (const element of value) printLine(element);
  else if (value !== undefined) printLine(value);
}

function printLine(value: unknown): void {
  const isData =
    typeof value === 'object' && !(value instanceof String || value instanceof RegExp || value instanceof Error);
  const text = isData ? JSON.stringify(value, withoutLoss) : String(value);
  rootOutlet.postpone(text.endsWith('\n') ? text : `${text}\n`);
}

/** JSON would show a collection as `{}`, and refuse a big integer. */
function withoutLoss(_: string, value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set ? [...value] : typeof value === 'bigint' ? String(value) : value;
}
