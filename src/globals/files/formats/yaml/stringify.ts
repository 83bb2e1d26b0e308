// The text of a value that a YAML file does not have yet.
import type {Document, ParsedNode, Scalar, ToStringOptions} from 'yaml';
import type {Data} from '../text';
import {library} from './read';

export type Style = Pick<ToStringOptions, 'indent' | 'indentSeq' | 'blockQuote'>;

export const UNFOLDED: ToStringOptions = {
  lineWidth: 0,
  doubleQuotedMinMultiLineLength: Infinity,
  flowCollectionPadding: false,
};

/** How the file indents a map in a map, and a sequence in a map. */
export function styleOf(text: string): Style {
  const bare = text.replace(/(?<!\S)#.*/g, '');
  const below = (start: string): string | undefined =>
    new RegExp(`^( *)[^\\s-].*:\\s*[\\r\\n]\\1${start}`, 'm').exec(bare)?.[2];
  const ofSequence = below('( *)- ');
  return {indent: (below('( +)[^\\s#-]') ?? (ofSequence || '  ')).length, indentSeq: ofSequence !== ''};
}

/** Lines that a block of text shows plainly: with no space at their start, and no empty ones at their end. */
const FITS_BLOCK = /^\S(?![^]*(?:\n[ \t]+(?:\n|$)|\n\n$))/;

/** Without a final line end. `adjust` may change the document first. */
export function freshYAML(value: Data, style: Style & {flow?: boolean}, adjust?: (document: Document) => void): string {
  const yaml = library();
  // Many readers still follow YAML 1.1, where `no` and `1:30` are no strings unless they are quoted.
  const document = new yaml.Document(value, {aliasDuplicateObjects: false, compat: 'yaml-1.1', merge: true});
  adjust?.(document);
  const allowsBlocks = !style.flow && style.blockQuote !== false;
  yaml.visit(document, {
    Scalar(role, scalar) {
      const text = scalar.value;
      if (typeof text !== 'string') return;
      const isBlock = allowsBlocks && role !== 'key' && role !== null && FITS_BLOCK.test(text);
      const isMultiline = text.includes('\n') || scalar.type?.startsWith('BLOCK');
      if (isMultiline)
        scalar.type = !isBlock ? 'QUOTE_DOUBLE' : scalar.type === 'BLOCK_FOLDED' ? scalar.type : 'BLOCK_LITERAL';
      else if (text === '<<') scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({...UNFOLDED, ...style, collectionStyle: style.flow ? 'flow' : 'any'}).slice(0, -1);
}

/** A string keeps the quotes, or the block style, of the one that it replaces. */
export function takeQuotes(made: unknown, old: ParsedNode | undefined): void {
  const isString = (node: unknown): node is Scalar => library().isScalar(node) && typeof node.value === 'string';
  if (isString(made) && isString(old)) made.type = old.type;
}
