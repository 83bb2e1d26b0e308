// Runs the expression of `-p` or `--lines`, and prints its values.
import {Use} from '../plugin/protocol';
import {Cancellation} from '../src/core/errors/types';
import {surroundings, throwIfCancelled} from '../src/core/scopes/context';
import {awaited, settled} from '../src/core/scopes/interrupt';
import {say} from '../src/core/scopes/say';
import {takeOverStreams} from '../src/core/lifetime/streams';
import {readStdin, STDIN, stdinLines} from '../src/globals/kit/stdin';
import {rootOutlet} from '../src/core/output/outlet';
import {invoke, PENDING, start, take} from '../src/core/steps/calls';
import {isThenable, type Boxed, type Operation} from '../src/core/operation';
import {emit} from '../src/core/events';
import {settings} from '../src/core/run';
import {parseJSON} from '../src/globals/files/formats/json/read';
import {parseTOML} from '../src/globals/files/formats/toml';
import {parseYAML} from '../src/globals/files/formats/yaml/read';
import type {Parser} from '../src/globals/files/formats/text';
import {FORMATS, type Flags} from './flags';

const PARSERS: Record<(typeof FORMATS)[number], Parser> = {
  text: (text) => text,
  json: parseJSON,
  yaml: parseYAML,
  toml: parseTOML,
};

export function* runOneLiner(expression: unknown, flags: Flags): Operation<void> {
  takeOverStreams();
  if (flags.lines !== undefined) return yield* printForLines(expression, flags.json === true);
  const format = FORMATS.find((name) => flags[name]);
  const x = format && PARSERS[format](yield* readStdin(), STDIN);
  print(yield* settled(invoke(Use.read, expression, [x])));
  rootOutlet.flush();
}

function* printForLines(expression: unknown, isJson: boolean): Operation<void> {
  // A command such as ssh would take the lines that are still to come.
  surroundings().hasStdin = false;
  const nextLines = stdinLines();
  let index = 0;
  for (let lines; (lines = yield* nextLines()); rootOutlet.flush()) {
    for (const line of lines) {
      const i = index++;
      if (isJson && line.trim() === '') continue;
      let x: unknown;
      try {
        x = isJson ? parseJSON(line, STDIN, {firstLine: i + 1}) : line;
        // Not `invoke`: a generator for each line would take longer than most expressions.
        let value = start(Use.read, undefined, expression, [x, i]);
        if (value === PENDING) {
          const waiting = take() as Promise<unknown>;
          rootOutlet.flush();
          value = ((yield waiting) as Boxed<unknown>).value;
        }
        if (isThenable(value)) value = yield* awaited(value);
        if (value !== false && value !== null) print(value === true ? line : value);
      } catch (error) {
        if (error instanceof Cancellation) throw error;
        rootOutlet.flush();
        // The fault in a line that is no JSON names the line itself.
        if (x !== undefined) say(`At line ${i + 1} of ${STDIN}:\n`);
        if (!settings.keepGoing) throw error;
        emit({type: 'failure', error, of: 'line'});
        process.exitCode = 1;
      }
    }
    throwIfCancelled();
  }
}

function print(value: unknown): void {
  if (value instanceof Uint8Array) rootOutlet.write('stdout', Buffer.from(value));
  else if (isList(value)) for (const element of value) printLine(element);
  else if (value !== undefined) printLine(value);
}

/** Arrays, sets and iterators, such as what `matchAll` gives. */
function isList(value: unknown): value is Iterable<unknown> {
  if (typeof value !== 'object' || value === null || !(Symbol.iterator in value)) return false;
  return Array.isArray(value) || value instanceof Set || 'next' in value;
}

function printLine(given: unknown): void {
  // A date or a URL is text, and needs no quotes.
  const value = given instanceof Date || given instanceof URL ? given.toJSON() : given;
  const isData =
    typeof value === 'object' && !(value instanceof String || value instanceof RegExp || value instanceof Error);
  const text = isData ? JSON.stringify(value, withoutLoss) : String(value);
  rootOutlet.postpone(text.endsWith('\n') ? text : `${text}\n`);
}

/** JSON would show a collection as `{}`, and refuse a big integer. */
function withoutLoss(_: string, value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value);
  return isList(value) && !Array.isArray(value) ? [...value] : typeof value === 'bigint' ? String(value) : value;
}
