// Writes a value as JSON, changing only what differs in the text that the file has.
import type {Node} from 'jsonc-parser';
import {isPlainObject} from '../../../../core/errors/options';
import {uniqueName} from '../../../../core/scratch';
import {treeOf, valueOf} from './read';
import {rewriteCommaList, type Item, type Source, type Span} from '../lists';
import {pairItems, placeKeys} from '../pairing';
import {isOneLine, lineEndOf, type Data} from '../text';
import {isSame, withWholeIntegers} from '../values';

/** What `JSON.rawJSON` makes, from Node 21 on. */
export const isRawJSON = (value: object): boolean =>
  (JSON as {isRawJSON?(value: object): boolean}).isRawJSON?.(value) ?? false;

function stringify(value: Data, unit: string): string {
  try {
    return JSON.stringify(value, null, unit);
  } catch {
    const mark = uniqueName();
    const marked = JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? mark + each : each), unit);
    return marked.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1');
  }
}

const spanOf = ({offset, length}: Node): Span => ({start: offset, end: offset + length});

function patch(source: Source, unit: string, tree: Node, old: Data, root: Data): string {
  const {text, lineEnd} = source;

  /** `indent` is that of the line, where each item has its own. */
  function fresh(value: Data, indent: string | undefined): string {
    const json = stringify(value, unit);
    if (indent !== undefined) return json.replaceAll('\n', lineEnd + indent);
    return json.replace(/(,?)\n\s*/g, (_, comma: string) => comma && ', ');
  }

  function members(nodes: Node[], was: Data, value: Data, indent: string | undefined): Item[] {
    const keys = nodes.map(({children}) => children![0]!.value as string);
    const lastOf = new Map(keys.map((key, index) => [key, index]));
    const [firstKey, firstValue] = nodes[0]!.children!;
    const colon = /^ *: ?$/.exec(text.slice(spanOf(firstKey!).end, firstValue!.offset))?.[0] ?? ': ';
    return placeKeys(keys, Object.keys(was), Object.keys(value)).map(({key, old}) => {
      if (old === undefined) return {text: JSON.stringify(key) + colon + fresh(value[key!], indent)};
      const {offset, length, children} = nodes[old]!;
      // Of a key that is there twice, the last counts.
      if (lastOf.get(key!) !== old) return {old, text: text.substr(offset, length)};
      return {
        old,
        text: text.slice(offset, children![1]!.offset) + edit(children![1]!, was[key!], value[key!], indent),
      };
    });
  }

  function edit(node: Node, was: Data, value: Data, outerIndent: string | undefined): string {
    const own = text.substr(node.offset, node.length);
    if (!node.children) return isSame(was, value) ? own : fresh(value, outerIndent);
    const isArray = node.type === 'array';
    if (!(isArray ? Array.isArray(value) : isPlainObject(value) && !isRawJSON(value))) return fresh(value, outerIndent);
    const nodes = node.children;
    if (nodes.length === 0) {
      if (isSame(was, value)) return own;
      const comments = own.slice(1, -1).trimEnd();
      const json = fresh(value, comments ? (outerIndent ?? '') : outerIndent);
      return json[0] + comments + json.slice(1);
    }
    const indent = /[\r\n]([ \t]*)$/.exec(text.slice(node.offset, nodes[0]!.offset))?.[1];
    const items = isArray
      ? pairItems(was, value).map((old, index) => ({
          old,
          text: old === undefined ? fresh(value[index], indent) : edit(nodes[old]!, was[old], value[index], indent),
        }))
      : members(nodes, was, value, indent);
    return rewriteCommaList(source, spanOf(node), nodes.map(spanOf), items);
  }

  return text.slice(0, tree.offset) + edit(tree, old, root, '') + text.slice(spanOf(tree).end);
}

/** Keeps comments and the spelling of numbers. */
function layOut(text: string, unit: string): string {
  const {format}: typeof import('jsonc-parser') = require('jsonc-parser');
  const edits = format(text, undefined, {insertSpaces: unit !== '\t', tabSize: unit.length, insertFinalNewline: true});
  let next = 0;
  const pieces = edits.map(
    ({offset, length, content}) => text.slice(next, ((next = offset + length), offset)) + content,
  );
  return pieces.join('') + text.slice(next);
}

/** Whether the text is just what `JSON.stringify` makes of its value, and so has nothing to keep. */
function isStringified(text: string, unit: string): boolean {
  try {
    return !/\d{16}/.test(text) && JSON.stringify(JSON.parse(text), null, unit) === text.trimEnd();
  } catch {
    return false;
  }
}

export function editJSON(text: string, value: Data, indent?: number | string): string {
  const asked = typeof indent === 'number' ? ' '.repeat(indent) : indent;
  const found = isOneLine(text) ? '' : (/[[{][^\r\n]*[\r\n]+([ \t]+)/.exec(text)?.[1] ?? '  ');
  const isAfresh = asked !== undefined || found === '';
  const unit = asked ?? (found || '  ');
  if (isStringified(text, found)) return stringify(value, unit) + (isAfresh ? '\n' : text.slice(text.trimEnd().length));
  const tree = text.trim() === '' ? undefined : treeOf(text);
  if (!tree) return `${stringify(value, unit)}\n`;
  const old = valueOf(tree, text, true);
  const whole = withWholeIntegers(value, old);
  const source = {text, lineEnd: lineEndOf(text), marks: /\/\/.*|\/\*[^]*?\*\/|[,\r\n]/g};
  if (unit === '') return stringify(whole, unit) + source.lineEnd;
  const patched = patch(source, unit, tree, old, whole);
  return isAfresh ? layOut(patched, unit) : patched;
}
