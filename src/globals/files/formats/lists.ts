// Puts the text of a list together again after its items have changed. An item takes its comments with it.
import {startOfLine} from './text';

export interface Span {
  start: number;
  end: number;
}

export interface Item {
  text: string;
  /** Its index in the old list, unless it is new. */
  old?: number;
}

export interface Source {
  text: string;
  lineEnd: string;
  /** Finds comments, commas and line ends, with the flag `g`. */
  marks: RegExp;
}

/** What lies between two items: up to the comma, the rest of that line, and what leads to the next item. */
function divide(gap: string, marks: RegExp): {tail: string; comma: string; remark: string; lead: string} {
  const found = [...gap.matchAll(marks)];
  const comma = found.find(([mark]) => mark === ',')?.index;
  const lineEnd = found.find(([mark]) => mark === '\r' || mark === '\n')?.index;
  const cut = comma !== undefined && comma < (lineEnd ?? Infinity) ? comma : 0;
  const part = (from: number, to = gap.length): string =>
    comma !== undefined && comma >= from && comma < to
      ? gap.slice(from, comma) + gap.slice(comma + 1, to)
      : gap.slice(from, to);
  return {
    tail: gap.slice(0, cut),
    comma: comma === undefined ? '' : ',',
    remark: part(cut, lineEnd ?? cut),
    lead: part(lineEnd ?? cut),
  };
}

const spaceBefore = (text: string): string => /^\s*/.exec(text)![0];

/** A list with brackets and commas: all of JSON, and the flow style of YAML. */
export function rewriteCommaList({text, lineEnd, marks}: Source, list: Span, spans: Span[], items: Item[]): string {
  const gaps = [...spans, undefined].map((span, index) =>
    text.slice(spans[index - 1]?.end ?? list.start + 1, span?.start ?? list.end - 1),
  );
  const enclosed = (inner: string): string => text[list.start] + inner + text[list.end - 1];
  if (items.length === spans.length && items.every(({old}, index) => old === index))
    return enclosed(items.map((item, index) => gaps[index] + item.text).join('') + gaps.at(-1));
  const parts = gaps.map((gap) => divide(gap, marks));
  const [first, last] = [parts[0]!, parts.at(-1)!];
  if (items.length === 0) return enclosed((first.remark + last.lead).trim() && first.remark + last.lead);
  const lastLead = parts.at(-2)!.lead;
  const indent = /[\r\n]([ \t]*)[^\r\n]*$/.exec(lastLead)?.[1];
  const separator = indent !== undefined ? lineEnd + indent : spans.length > 1 ? spaceBefore(lastLead) : ' ';
  let inner = '';
  let remark = first.remark;
  // A comment that runs to the end of its line must not swallow what now follows it.
  const add = (more: string): string =>
    (inner +=
      remark + (remark.trim() && !/^[\r\n]/.test(more) ? lineEnd + indentAt(text, spans[0]!.start) : '') + more);
  items.forEach(({text: itemText, old}, index) => {
    const [lead, after] = old === undefined ? [''] : [parts[old]!.lead, parts[old + 1]];
    const space = index === 0 ? spaceBefore(first.lead) : old ? spaceBefore(lead) : separator;
    add(space + lead.trimStart() + itemText + (after?.tail ?? '') + (index < items.length - 1 ? ',' : last.comma));
    remark = after?.remark ?? '';
  });
  return enclosed(add(last.lead));
}

/** Spaces that reach the column of an offset. */
export function indentAt(text: string, offset: number): string {
  return text.slice(startOfLine(text, offset), offset).replace(/\S/g, ' ');
}

/** A list with an item on each line, or several lines: the block style of YAML. The spans hold their comments. */
export function rewriteLines({text, lineEnd}: Source, spans: Span[], items: Item[]): string {
  const separator = lineEnd + indentAt(text, spans[0]!.start);
  const gapBefore = (old: number | undefined): string =>
    old ? text.slice(spans[old - 1]!.end, spans[old]!.start) : separator;
  // A comment that stands apart outlives the item below it.
  const kept = new Set(items.map(({old}) => old));
  const orphans = new Map<number, string>();
  for (let old = 0, survivor = -1; old < spans.length; old++) {
    if (kept.has(old)) survivor = old;
    else if (gapBefore(old).trim()) orphans.set(survivor, (orphans.get(survivor) ?? '') + gapBefore(old).trimEnd());
  }
  const lines = items.map(({text: itemText, old}) => gapBefore(old) + itemText + (orphans.get(old ?? NaN) ?? ''));
  return ((orphans.get(-1) ?? '') + lines.join('')).trimStart();
}
