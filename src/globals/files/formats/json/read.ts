import type {Node, ParseError} from 'jsonc-parser';
import {faultAt} from '../../../../core/errors/types';
import {firstFaultIn} from './fault';
import {narrowed, placeAt, type Data} from '../text';

export interface JsonOptions {
  /** Reads an integer past 2^53 whole, as a `bigint`. */
  bigint?: boolean;
  /** Takes comments and final commas. */
  comments?: boolean;
}

/** The syntax tree of JSON that may have comments and final commas, unless it has a fault. */
export function treeOf(text: string): Node | undefined {
  const {parseTree}: typeof import('jsonc-parser') = require('jsonc-parser');
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, {allowTrailingComma: true});
  return errors.length === 0 ? tree : undefined;
}

export function valueOf(node: Node, text: string, bigint: boolean): Data {
  const inner = (child: Node): Data => valueOf(child, text, bigint);
  if (node.type === 'object') return Object.fromEntries(node.children!.map(inner));
  if (node.children) return node.children.map(inner);
  const digits = bigint && node.type === 'number' && /^-?\d{16,}$/.exec(text.substr(node.offset, node.length));
  return digits ? narrowed(BigInt(digits[0])) : node.value;
}

/**
 * A fault names `file` and the line. With `comments: false`, as against none, a fault that `comments: true` would
 * mend names that option.
 */
export function parseJSON(text: string, file: string, options: JsonOptions & {firstLine?: number} = {}): Data {
  const {bigint = false, comments, firstLine = 1} = options;
  let isValid = true;
  try {
    const value = JSON.parse(text);
    if (!bigint || !/\d{16}/.test(text)) return value;
  } catch {
    isValid = false;
  }
  const tree = (isValid || comments) && treeOf(text);
  if (tree) return valueOf(tree, text, bigint);
  // V8 does not always say where, and quotes the text, which may hold a secret.
  const {offset, reason} = firstFaultIn(text, comments === true);
  const needsComments = comments === false && firstFaultIn(text, true).offset > offset;
  const fix = needsComments ? ' To take comments and final commas, give {comments: true}.' : '';
  const place = placeAt(file, text, offset);
  throw faultAt({...place, line: place.line + firstLine - 1}, `Not valid JSON: ${reason}.${fix}`);
}
