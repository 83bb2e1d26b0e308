// Where the items of a YAML collection lie in the text. The library's ranges take in comments that belong to others.
import type {CST, ParsedNode, YAMLMap, YAMLSeq} from 'yaml';
import type {Span} from '../lists';
import {endOfLine, startOfLine} from '../text';
import {library, type Entry} from './read';

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

export interface YamlItem extends Span {
  /** Where it starts without the comments above it. */
  head: number;
  /** Just after its `:` or `-`, or at its head in a flow sequence. A key may have no `:`. */
  slot: number | undefined;
  /** None, if the value is left out. */
  node: ParsedNode | undefined;
}

const LEADING = ['explicit-key-ind', 'seq-item-ind', 'map-value-ind', 'anchor', 'tag'];

const endOfToken = ({offset, source}: CST.SourceToken): number => offset + source.length;

export class YamlItems {
  readonly #known = new Map<Collection, YamlItem[]>();

  constructor(readonly text: string) {}

  /** Some collections have no items that could be edited: `!!omap` and its like, and the pair in `[a: 1]`. */
  isEditable(node: ParsedNode): node is Collection {
    const {isMap, isSeq, isNode} = library();
    return node.srcToken !== undefined && (isMap(node) || (isSeq(node) && node.items.every(isNode)));
  }

  spanOf(node: ParsedNode): Span {
    const [start, end] = node.range;
    if (this.isEditable(node) && !node.flow) return {start: this.of(node)[0]!.start, end: this.of(node).at(-1)!.end};
    return {start, end: end - /(\r\n?|\n)?$/.exec(this.text.slice(Math.max(start, end - 2), end))![0].length};
  }

  of(node: Collection): YamlItem[] {
    if (!this.#known.has(node)) this.#known.set(node, this.#find(node));
    return this.#known.get(node)!;
  }

  #find(collection: Collection): YamlItem[] {
    const isMap = library().isMap(collection);
    const isItem = ({start, key, sep, value}: CST.CollectionItem): unknown =>
      value ?? key ?? [...start, ...(sep ?? [])].some(({type}) => LEADING.includes(type));
    const tokens = ((collection.srcToken as CST.FlowCollection).items as CST.CollectionItem[]).filter(isItem);
    let floor = 0;
    return collection.items.map((each, index) => {
      const {start, key, sep = []} = tokens[index]!;
      const [keyNode, value] = isMap ? [(each as Entry).key, (each as Entry).value] : [undefined, each as ParsedNode];
      const node = value && value.range[0] < value.range[1] ? value : undefined;
      const marks = [...start, ...sep].filter(({type}) => LEADING.includes(type));
      const head = Math.min(marks[0]?.offset ?? Infinity, key?.offset ?? node?.range[0] ?? Infinity);
      const indicator = marks.find(({type}) => type === (isMap ? 'map-value-ind' : 'seq-item-ind'));
      const slot = indicator ? endOfToken(indicator) : isMap ? undefined : head;
      const end = node ? this.spanOf(node).end : Math.max(keyNode?.range[1] ?? 0, ...marks.map(endOfToken));
      if (collection.flow) return {start: head, head, slot, node, end};
      const item = {start: this.#withComments(head, floor), head, slot, node, end: endOfLine(this.text, end)};
      floor = item.end;
      return item;
    });
  }

  /** The comments right above an item, at its indentation, are its own. Those that open the file are the file's. */
  #withComments(head: number, floor: number): number {
    const {text} = this;
    let line = startOfLine(text, head);
    const indent = text.slice(line, head);
    if (indent.trim() !== '') return head;
    while (line > 0) {
      const above = startOfLine(text, line - (text.startsWith('\r\n', line - 2) ? 2 : 1));
      if (above < floor || !text.startsWith(`${indent}#`, above)) return line + indent.length;
      line = above;
    }
    return head;
  }
}
