// Changes the text of one YAML document where its value differs. The library's own printing would lay it all out anew.
import {isDeepStrictEqual} from 'node:util';
import type {Node, ParsedNode, YAMLMap, YAMLSeq} from 'yaml';
import {isPlainObject} from '../../../../core/errors/options';
import {indentAt, rewriteCommaList, rewriteLines, type Item, type Source, type Span} from '../lists';
import {pairItems, placeKeys} from '../pairing';
import {endOfLine, startOfLine, type Data} from '../text';
import {isSame} from '../values';
import {isMerge, library, type YamlDocument} from './read';
import {freshYAML, takeQuotes, type Style} from './stringify';
import {YamlItems, type Collection, type YamlItem} from './items';

/** A date, a set or a map is equal to what it is written as. */
export const isSameInYAML = (a: Data, b: Data): boolean =>
  isSame(a, b, (x, y) => isDeepStrictEqual(x, y) || freshYAML(x, {}) === freshYAML(y, {}));

/** Gives the new text for a span that holds the document. */
export function editDocument(
  source: Source,
  span: Span,
  {document, values}: YamlDocument,
  root: Data,
  style: Style,
): string {
  const yaml = library();
  const {text, lineEnd} = source;
  const places = new YamlItems(text);
  /** What the anchors written so far stand for. An alias stays only where that is the value wanted. */
  const anchors = new Map<string, Data>();
  const indented = (lines: string, offset: number): string =>
    lines.replace(/\n(.?)/g, (_, first: string) => lineEnd + (first && indentAt(text, offset) + first));

  function freshItem(holder: Collection, key: string | undefined, value: Data, old?: ParsedNode): string {
    const made = freshYAML(key === undefined ? [value] : {[key]: value}, {...style, flow: holder.flow}, (fresh) => {
      const [item] = (fresh.contents as YAMLMap | YAMLSeq).items;
      const node = (yaml.isPair(item) ? item.value : item) as Node;
      takeQuotes(node, old);
      if (old?.tag && yaml.isScalar(old) && typeof value === 'string' && typeof old.value === 'string')
        node.tag = old.tag;
      if (old?.anchor) anchors.set((node.anchor = old.anchor), value);
    });
    return holder.flow ? made.slice(1, -1) : made;
  }

  function editItem(holder: Collection, item: YamlItem, key: string | undefined, was: Data, value: Data): string {
    const {start, head, slot, end, node} = item;
    if (!node && isSameInYAML(was, value)) return text.slice(start, end);
    const edited = node && edit(node, value, holder.flow);
    const inner = node ? places.spanOf(node) : {start: end, end: slot ?? end};
    if (edited !== undefined) return text.slice(start, inner.start) + edited + text.slice(inner.end, end);
    const hasSlot = key !== undefined && slot !== undefined;
    const made = hasSlot ? freshItem(holder, 'k', value, node).slice('k:'.length) : freshItem(holder, key, value, node);
    const firstLine = Math.min(end, endOfLine(text, slot ?? head));
    const isBlock = /^block/.test(node?.srcToken?.type ?? '');
    const rest = !isBlock
      ? text.slice(inner.end, end)
      : yaml.isScalar(node) || inner.start > firstLine
        ? text.slice(slot, firstLine)
        : '';
    const comment = holder.flow ? '' : (/[ \t]+#.*/.exec(rest)?.[0] ?? '');
    return (
      text.slice(start, hasSlot ? slot : head) +
      indented(
        made.replace(/\n|$/, (after) => comment + after),
        head,
      )
    );
  }

  /** What the merge keys of a map will give it. Nothing, if they cannot stay. */
  function inheritance(map: YAMLMap.Parsed, value: Data): Data {
    const sources = map.items
      .filter(isMerge)
      .flatMap(({value}) => (yaml.isSeq(value) ? (value.items as ParsedNode[]) : [value!]));
    const maps = sources.map((node) => (yaml.isAlias(node) ? anchors.get(node.source) : values.get(node)));
    const entries = maps.every(isPlainObject) ? maps.reverse().flatMap(Object.entries) : undefined;
    return entries?.every(([key]) => Object.hasOwn(value, key)) ? Object.fromEntries(entries) : undefined;
  }

  function mapItems(map: YAMLMap.Parsed, was: Data, value: Data): Item[] {
    const inherited = inheritance(map, value);
    const keys = map.items.map((entry) => (isMerge(entry) ? undefined : (values.get(entry.key) as string)));
    const own = new Set(keys);
    const isInherited = (key: string): boolean =>
      inherited && Object.hasOwn(inherited, key) && isSameInYAML(inherited[key], value[key]);
    const wanted = Object.keys(value).filter((key) => own.has(key) || !isInherited(key));
    return placeKeys(keys, Object.keys(was), wanted).flatMap(({key, old}): Item[] => {
      if (old === undefined) return [{text: indented(freshItem(map, key, value[key!]), places.of(map)[0]?.head ?? 0)}];
      const item = places.of(map)[old]!;
      if (key !== undefined) return [{old, text: editItem(map, item, key, was[key], value[key])}];
      if (inherited && item.node?.anchor) anchors.set(item.node.anchor, values.get(item.node));
      return inherited ? [{old, text: text.slice(item.start, item.end)}] : [];
    });
  }

  function sequenceItems(sequence: Collection, was: Data[], value: Data[]): Item[] {
    const items = places.of(sequence);
    return pairItems(was, value).map((old, index) => ({
      old,
      text:
        old === undefined
          ? indented(freshItem(sequence, undefined, value[index]), items[0]!.head)
          : editItem(sequence, items[old]!, undefined, was[old], value[index]),
    }));
  }

  function editScalar(node: ParsedNode, was: Data, value: Data, flow: boolean): string | undefined {
    const isBlock = node.srcToken?.type === 'block-scalar';
    if (!yaml.isScalar(node) || isBlock || Object(value) === value || (node.tag && typeof was !== typeof value))
      return undefined;
    const made = freshYAML([value], {...style, flow}, (fresh) => takeQuotes(fresh.get(0, true), node));
    return made.includes('\n') ? undefined : flow ? made.slice(1, -1) : made.slice('- '.length);
  }

  /** The new text for the span of a node. Nothing, if the value needs another kind of node. */
  function edit(node: ParsedNode, value: Data, flow = false): string | undefined {
    const was = values.get(node);
    const {start, end} = places.spanOf(node);
    const own = text.slice(start, end);
    if (yaml.isAlias(node))
      return anchors.has(node.source) && isSameInYAML(anchors.get(node.source), value) ? own : undefined;
    if (node.anchor) anchors.set(node.anchor, value);
    const areAlike = Array.isArray(was) ? Array.isArray(value) : isPlainObject(was) && isPlainObject(value);
    if (!places.isEditable(node) || !areAlike || node.items.length === 0)
      return isSameInYAML(was, value) ? own : editScalar(node, was, value, flow);
    if (!node.flow && Object.keys(value).length === 0 && Object.keys(was).length > 0) return undefined;
    const items = yaml.isMap(node) ? mapItems(node, was, value) : sequenceItems(node, was, value);
    return node.flow
      ? rewriteCommaList(source, {start, end}, places.of(node), items)
      : rewriteLines(source, places.of(node), items);
  }

  const contents = document.contents!;
  const {start, end} = places.spanOf(contents);
  const fresh = (): string =>
    (start > startOfLine(text, start) ? lineEnd : '') + freshYAML(root, style).replaceAll('\n', lineEnd);
  return text.slice(span.start, start) + (edit(contents, root) ?? fresh()) + text.slice(end, span.end);
}
