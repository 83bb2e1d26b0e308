// Lists the stages and tasks when the run ends.
import {now} from '../core/clock';
import type {Listener, Outcome, Span} from '../core/events';
import {oneLine, paint, showDuration} from '../core/output/style';
import {padTo, widthOf} from '../core/output/width';
import {atEnd, settings} from '../core/run';
import {say} from '../core/scopes/say';
import {signOf} from './plain';
import {isSection} from './sections';

interface Entry {
  span: Span;
  depth: number;
  inner: Entry[];
  result?: {outcome: Outcome; duration?: number};
}

export interface SummaryRow {
  name: string;
  depth: number;
  outcome: Outcome;
  duration?: number;
}

/** @param publish Takes the summary to another place too. */
export function summaryReporter(publish?: (rows: SummaryRow[]) => void): Listener {
  const outermost: Entry[] = [];
  const entries = new WeakMap<Span, Entry>();
  const entryRound = (span?: Span): Entry | undefined => span && (entries.get(span) ?? entryRound(span.parent));

  function summarize(): void {
    const rows = inOrder(outermost);
    publish?.(rows);
    const isLoneTask = rows.length === 1 && outermost[0]!.span.kind === 'task';
    if (!isLoneTask && !settings.quiet) showSummary(rows);
  }

  function add(span: Span): void {
    if (outermost.length === 0) atEnd(summarize);
    const outer = entryRound(span.parent);
    const entry: Entry = {span, depth: outer ? outer.depth + 1 : 0, inner: []};
    (outer?.inner ?? outermost).push(entry);
    entries.set(span, entry);
  }

  return (event) => {
    if (!('span' in event) || !isSection(event.span)) return;
    if (!entries.has(event.span)) add(event.span);
    if ('outcome' in event) entries.get(event.span)!.result = event;
  };
}

/** Each is followed by those in it, even if those of a concurrent one began between them. */
function inOrder(entries: Entry[]): SummaryRow[] {
  return entries.flatMap(({span, depth, inner, result}) => {
    const {outcome, duration} = result ?? {outcome: 'cancelled', duration: now() - span.began};
    return [{name: span.name, depth, outcome, duration}, ...inOrder(inner)];
  });
}

function showSummary(rows: SummaryRow[]): void {
  const names = rows.map(({name, depth}) => '  '.repeat(depth) + oneLine(name));
  const width = names.reduce((most, name) => Math.max(most, widthOf(name)), 0);
  const lines = rows.map(({outcome, duration}, index) => {
    const time = duration === undefined ? '' : paint('dim', showDuration(duration).padStart(6));
    return `  ${signOf(outcome)} ${padTo(width, names[index]!)}  ${outcome.padEnd(9)} ${time}`.trimEnd();
  });
  say(`\n${paint('bold', 'Summary')}\n${lines.join('\n')}\n`);
}
