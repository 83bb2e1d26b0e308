// Writes values as the documents of a YAML file, changing only what differs in the text that it has.
import {pairItems} from '../pairing';
import {isOneLine, lineEndOf, type Data} from '../text';
import {withWholeIntegers} from '../values';
import {documentsOf, library, type YamlDocument} from './read';
import {freshYAML, styleOf, UNFOLDED, type Style} from './stringify';
import {isSameInYAML, editDocument} from './edit-document';

/** Nothing, if the text has a fault. */
function readable(text: string, keepSourceTokens: boolean): YamlDocument[] | undefined {
  try {
    return documentsOf(text, '', {bigint: true, keepSourceTokens});
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function patchAll(text: string, olds: YamlDocument[], values: Data[], style: Style): string {
  const lineEnd = lineEndOf(text);
  const source = {text, lineEnd, marks: /#.*|[,\r\n]/g};
  const starts = [...olds.map(({document}, index) => (index === 0 ? 0 : document.range[0])), text.length];
  const ended = (piece: string): string => (/[^\r\n]$/.test(piece) ? piece + lineEnd : piece);
  const pairs =
    olds.length === 1 && values.length === 1
      ? [0]
      : pairItems(
          olds.map(({value}) => value),
          values,
        );
  const pieces = pairs.map((old, index) => {
    const marker = index > 0 && !olds[old ?? -1]?.document.directives.docStart ? `---${lineEnd}` : '';
    if (old === undefined) return marker + `${freshYAML(values[index], style)}\n`.replaceAll('\n', lineEnd);
    const piece = editDocument(source, {start: starts[old]!, end: starts[old + 1]!}, olds[old]!, values[index], style);
    return marker + (index < pairs.length - 1 ? ended(piece) : piece);
  });
  // A file without a document may still have comments.
  return (olds.length === 0 && text.trim() !== '' ? ended(text) : '') + pieces.join('');
}

/** Keeps comments, anchors and tags. */
function layOut(text: string, indent: number): string {
  const yaml = library();
  const documents = yaml.parseAllDocuments(text, {intAsBigInt: true, uniqueKeys: false, merge: true});
  for (const document of documents) yaml.visit(document, {Collection: (_, node) => void (node.flow = false)});
  const laidOut = documents.map((document) => document.toString({...UNFOLDED, indent})).join('');
  return laidOut.replace(/\r?\n/g, lineEndOf(text));
}

export function editYAML(given: string, value: Data, {all = false, indent}: {all?: boolean; indent?: number}): string {
  const found = readable(given, true);
  const [text, olds] = found ? [given, found] : ['', []];
  if (olds.length > 1 && !all)
    throw new TypeError('writeYAML: the file has several documents. Give an array of them, and {all: true}.');
  const values: Data[] = withWholeIntegers(
    all ? value : [value],
    olds.map((old) => old.value),
  );
  const style = indent === undefined ? styleOf(text) : {indent};
  if (text.trim() === '') return patchAll(text, olds, values, style);
  const isAfresh = olds.length > 0 && (indent !== undefined || isOneLine(text));
  // A block of text would take in a comment that lies indented below it. Then quotes must do.
  for (const blockQuote of [true, false]) {
    const patched = patchAll(text, olds, values, {...style, blockQuote});
    const result = isAfresh && readable(patched, false) ? layOut(patched, indent ?? 2) : patched;
    if (
      isSameInYAML(
        readable(result, false)?.map((document) => document.value),
        values,
      )
    )
      return result;
  }
  throw new Error(
    'writeYAML: this change cannot be made in the layout that the file has. Remove the file first, to write it afresh.',
  );
}
