import {readFileSync, type Stats} from 'node:fs';
import {encodingOf} from '../../core/decode';
import {BOOLEAN, check, checkOptions, LIST, rule, show} from '../../core/errors/options';
import type {Operation} from '../../core/operation';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import {warnOnce} from '../../core/scopes/say';
import {step} from '../../core/steps/step';
import {absolutePath, PATH} from '../../core/scopes/directory';
import {editJSON, isRawJSON} from './formats/json/write';
import type {Data} from './formats/text';
import {snapshot} from './formats/values';
import {editYAML} from './formats/yaml/write';
import {callFs} from './node-fs';
import {replaceFile} from './replace-file';
import {streamAt} from './payload';

export interface WriteJsonOptions {
  /** Lays the file out afresh, with so many spaces or a tab. */
  indent?: number | '\t';
}

export interface WriteYamlOptions {
  /** Lays the file out afresh, with so many spaces. */
  indent?: number;
  /** The value is an array of documents. */
  all?: boolean;
}

interface Format {
  name: string;
  /** Objects that are written as they are. */
  isWhole(value: object): boolean;
  edit(text: string, value: Data): string;
}

const isWidth = (value: unknown, least: number): boolean =>
  Number.isInteger(value) && Number(value) >= least && Number(value) <= 10;

/** The text of the file as it is, and how to save another the same way. What cannot be read has nothing to keep. */
function savedText(path: string | undefined): {text: string; encode(text: string): Buffer} {
  try {
    const bytes = path ? readFileSync(path) : Buffer.alloc(0);
    const encoding = encodingOf(bytes);
    const whole = new TextDecoder(encoding, {fatal: true, ignoreBOM: true}).decode(bytes);
    const mark = whole.startsWith('\uFEFF') ? '\uFEFF' : '';
    const encode = (text: string): Buffer => {
      const made = Buffer.from(mark + text, encoding === 'utf-8' ? 'utf8' : 'utf16le');
      return encoding === 'utf-16be' ? made.swap16() : made;
    };
    return {text: whole.slice(mark.length), encode};
  } catch {
    return {text: '', encode: (text) => Buffer.from(text)};
  }
}

function warnOfRounding(owner: string, inexact: Set<string>, before: string, after: string): void {
  if (inexact.size === 0) return;
  const known = new Set(before.match(/\d{16,}/g));
  const added = after.match(/\d{16,}/g)?.find((digits) => inexact.has(digits) && !known.has(digits));
  if (added)
    warnOnce(
      `${owner}: ${added} is past 2^53, and may have been rounded. Read it with {bigint: true}, or give a bigint.`,
    );
}

function* writeData(format: Format, file: string | URL, given: unknown): Operation<void> {
  const owner = `write${format.name}`;
  check(`${owner}: the file`, file, PATH);
  const {value, inexact} = snapshot(given instanceof Promise ? undefined : given, format.isWhole);
  if (value === undefined) throw new TypeError(`${owner}: ${show(given)} cannot be written as ${format.name}.`);
  if (streamAt(file)) return yield* callFs('writeFile', file, format.edit('', value));
  if (isOnlyShown(() => describeChange(owner, [file]))) return;
  const old = (yield* callFs<boolean>('exists', file)) ? yield* callFs<Stats>('stat', file) : undefined;
  const {text, encode} = savedText(old?.isFile() ? absolutePath(file) : undefined);
  const edited = format.edit(text, value);
  warnOfRounding(owner, inexact, text, edited);
  yield* replaceFile(owner, file, encode(edited), old);
}

export const writeJSON = step('writeJSON', (file: string | URL, value: unknown, given?: WriteJsonOptions) => {
  const {indent} = checkOptions<WriteJsonOptions>('writeJSON', given, {
    indent: rule('0 to 10 spaces, as a number, or a tab', (indent) => indent === '\t' || isWidth(indent, 0)),
  });
  return writeData({name: 'JSON', isWhole: isRawJSON, edit: (text, data) => editJSON(text, data, indent)}, file, value);
});

export const writeYAML = step('writeYAML', (file: string | URL, value: unknown, given?: WriteYamlOptions) => {
  const options = checkOptions<WriteYamlOptions>('writeYAML', given, {
    indent: rule('1 to 10 spaces, as a number', (indent) => isWidth(indent, 1)),
    all: BOOLEAN,
  });
  if (options.all) check('writeYAML: with {all: true}, the value', value, LIST);
  const isWhole = (object: object): boolean => [Date, Map, Set, Uint8Array].some((type) => object instanceof type);
  return writeData({name: 'YAML', isWhole, edit: (text, data) => editYAML(text, data, options)}, file, value);
});
