// Parses JSON, YAML and TOML. A fault names its file and line.
import {faultAt, type Place} from '../../core/errors/types';
import {step} from '../../core/steps/step';
import type {Operation} from '../../core/operation';
import {decodeText} from '../../core/decode';
import {absolutePath} from './directories';
import {firstFaultIn} from './json-fault';
import {callFs} from './node-fs';

/** What a parser gives. A script knows the shape of its own data, as with `JSON.parse`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Data = any;

export type Parser = (text: string, file: string) => Data;

export function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  return {file, line: lines.length, column: lines.at(-1)!.length + 1};
}

export const parseJSON = (text: string, file: string, firstLine = 1): Data => {
  try {
    return JSON.parse(text);
  } catch {
    // V8 does not always say where, and quotes the text, which may hold a secret.
    const {offset, reason} = firstFaultIn(text);
    const place = placeAt(file, text, offset);
    throw faultAt({...place, line: place.line + firstLine - 1}, `Not valid JSON: ${reason}.`);
  }
};

export const parseYAML: Parser = (given, file) => {
  // In YAML a lone CR ends a line, but the library would take it for text.
  const text = given.replaceAll('\r', '\n');
  const yaml: typeof import('yaml') = require('yaml');
  const document = yaml.parseDocument(text, {prettyErrors: false, merge: true});
  const fault = (offset: number, reason: string): Error =>
    faultAt(placeAt(file, text, offset), `Not valid YAML: ${reason}.`);
  const [error] = document.errors;
  if (error?.code === 'MULTIPLE_DOCS')
    throw fault(error.pos[0], 'a second document starts. Use YAML.parseAllDocuments');
  if (error) throw fault(error.pos[0], error.message);
  yaml.visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) throw fault(alias.range?.[0] ?? 0, `no anchor &${alias.source} comes before this`);
    },
  });
  try {
    return document.toJS();
  } catch (cause) {
    // The library does not say where a merge has failed, or aliases have multiplied.
    throw new SyntaxError(`${file}: Not valid YAML: ${(cause as Error).message}.`);
  }
};

export const parseTOML: Parser = (text, file) => {
  const toml: typeof import('smol-toml') = require('smol-toml');
  try {
    return toml.parse(text);
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    const reason = error.message.split('\n')[0]!.replace('Invalid TOML document: ', '');
    throw faultAt({file, line: error.line, column: error.column}, `Not valid TOML: ${reason}.`);
  }
};

export function* readData(file: string | URL, parse: Parser): Operation<Data> {
  const bytes = yield* callFs<Buffer>('readFile', file, null);
  // Branches may each read a package.json of their own.
  const name = absolutePath(file);
  return parse(decodeText(bytes, name), name);
}

export const readJSON = step('readJSON', (file: string | URL): Operation<Data> => readData(file, parseJSON));
export const readYAML = step('readYAML', (file: string | URL): Operation<Data> => readData(file, parseYAML));
export const readTOML = step('readTOML', (file: string | URL): Operation<Data> => readData(file, parseTOML));
