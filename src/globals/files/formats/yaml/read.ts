// The library parses. Its way from nodes to values is slow for many keys or aliases, and does not say where it fails.
import type {Alias, Document, ParsedNode, YAMLMap} from 'yaml';
import {isPlainObject} from '../../../../core/errors/options';
import {faultAt} from '../../../../core/errors/types';
import {warnOnce} from '../../../../core/scopes/say';
import {narrowed, placeAt, type Data} from '../text';

export interface YamlOptions {
  /** Reads an integer past 2^53 whole, as a `bigint`. */
  bigint?: boolean;
  /** The value is an array of all the documents that are not empty. */
  all?: boolean;
}

export type Entry = YAMLMap.Parsed['items'][number];

export interface YamlDocument {
  document: Document.Parsed;
  value: Data;
  /** The value of each node. That of a key is its name. */
  values: Map<ParsedNode, Data>;
}

export const library = (): typeof import('yaml') => require('yaml');

/** Aliases may stand for this many values, and for so many more for each character of the text. */
const ALIASED = {always: 200_000, perCharacter: 100};

export const isMerge = ({key}: Entry): boolean => library().isScalar(key) && typeof key.value === 'symbol';

type Fail = (node: {range: number[]}, reason: string) => never;

function convert(document: Document.Parsed, bigint: boolean, fail: Fail): YamlDocument {
  const yaml = library();
  const values = new Map<ParsedNode, Data>();
  const anchors = new Map<string, {node: ParsedNode; size: number}>();
  const mostValues = ALIASED.always + ALIASED.perCharacter * (document.range[2] - document.range[0]);
  let count = 0;

  function aliased(alias: Alias.Parsed): Data {
    const {node, size} = anchors.get(alias.source) ?? fail(alias, `no anchor &${alias.source} comes before this`);
    if ((count += size) > mostValues) fail(alias, `aliases of aliases multiply to more than ${mostValues} values`);
    return values.get(node);
  }

  function nameOf(key: ParsedNode): string {
    const value = valueOf(key);
    // Such a key is mostly a template's {{ }} that lacks its quotes.
    const flow = (): string => yaml.stringify(value, {collectionStyle: 'flow', lineWidth: 0}).trim();
    const name =
      value === null ? '' : typeof value === 'object' ? flow() : String(yaml.isScalar(key) ? key.value : value);
    values.set(key, name);
    return name;
  }

  function fill(object: Record<string, Data>, entries: Entry[]): void {
    const own = new Set<string>();
    const set = (name: string, value: Data): unknown =>
      name === '__proto__'
        ? Object.defineProperty(object, name, {value, writable: true, enumerable: true, configurable: true})
        : (object[name] = value);
    for (const entry of entries) {
      if (isMerge(entry)) {
        for (const source of [valueOf(entry.value)].flat()) {
          if (!isPlainObject(source)) fail(entry.key, 'Merge sources must be maps, or aliases of maps');
          for (const [name, value] of Object.entries(source))
            if (!Object.hasOwn(object, name)) set(name, typeof value === 'object' ? structuredClone(value) : value);
        }
        continue;
      }
      const name = nameOf(entry.key);
      const identity = yaml.isScalar(entry.key) ? `${typeof entry.key.value} ${name}` : name;
      if (own.size === own.add(identity).size) fail(entry.key, 'Map keys must be unique');
      set(name, valueOf(entry.value));
    }
  }

  function valueOf(node: ParsedNode | null): Data {
    if (!node) return null;
    const before = count++;
    const anchor = {node, size: 1};
    if (node.anchor) anchors.set(node.anchor, anchor);
    const keep = <T>(value: T): T => (values.set(node, value), value);
    if (yaml.isAlias(node)) keep(aliased(node));
    else if (yaml.isScalar(node))
      keep(typeof node.value !== 'bigint' ? node.value : bigint ? narrowed(node.value) : Number(node.value));
    else if (/^tag:yaml.org,2002:(set|omap|pairs)$/.test(node.tag ?? '')) keep(node.toJS(document));
    else if (yaml.isMap(node)) fill(keep({}), node.items);
    else {
      const list = keep<Data[]>([]);
      for (const item of node.items) list.push(valueOf(item));
    }
    anchor.size = count - before;
    return values.get(node);
  }

  return {document, values, value: valueOf(document.contents)};
}

function isEmpty({contents}: Document.Parsed): boolean {
  return !contents || (contents.range[0] === contents.range[1] && !contents.tag);
}

/** The documents that are not empty. */
export function documentsOf(given: string, file: string, {bigint = false, keepSourceTokens = false}): YamlDocument[] {
  // In YAML a lone CR ends a line, but the library would take it for text.
  const text = given.replace(/\r(?!\n)/g, '\n');
  const fail: Fail = ({range}, reason) => {
    throw faultAt(placeAt(file, text, range[0]!), `Not valid YAML: ${reason}.`);
  };
  const intAsBigInt = /[\da-f]{14}/i.test(text);
  const options = {prettyErrors: false, merge: true, uniqueKeys: false, intAsBigInt, keepSourceTokens};
  const documents = library().parseAllDocuments(text, options);
  const [error] = 'empty' in documents ? documents.errors : documents.flatMap(({errors}) => errors);
  if (error) fail({range: error.pos}, error.message);
  return [...documents].filter((document) => !isEmpty(document)).map((document) => convert(document, bigint, fail));
}

function warnOfTags(documents: YamlDocument[], text: string, file: string): void {
  const warnings = documents.flatMap(({document}) => document.warnings);
  const dropped = warnings.filter(({code}) => code === 'TAG_RESOLVE_FAILED' || code === 'BAD_COLLECTION_TYPE');
  if (dropped.length === 0) return;
  const tags = [...new Set(dropped.map(({pos}) => text.slice(...pos)))];
  const message = `Values are read without the tag${tags.length > 1 ? 's' : ''} ${tags.join(', ')}. writeYAML to the same file keeps tags.`;
  warnOnce(message, placeAt(file, text, dropped[0]!.pos[0]));
}

export function parseYAML(text: string, file: string, {bigint, all}: YamlOptions = {}): Data {
  const documents = documentsOf(text, file, {bigint});
  warnOfTags(documents, text, file);
  if (all) return documents.map(({value}) => value);
  if (documents.length < 2) return documents[0]?.value ?? null;
  const place = placeAt(file, text, documents[1]!.document.range[0]);
  throw faultAt(place, 'A second YAML document starts here. Use readYAML with {all: true}, or YAML.parseAllDocuments.');
}
