// Lists the stages and tasks when the run ends.
import {now} from '../core/clock';
import type {Listener, Outcome, Span} from '../core/events';
import {oneLine, paint, showDuration} from '../core/output/style';
import {atEnd} from '../core/run';
import {say} from '../core/scopes/say';
import {signOf} from './plain';

interface Entry {
  span: Span;
  depth: number;
  inner: Entry[];
  result?: {outcome: Outcome; duration?: number};
}

export function summaryReporter(): Listener {
  const outermost: Entry[] = [];
  const entries = new WeakMap<Span, Entry>();
  const entryRound = (span?: Span): Entry | undefined => span && (entries.get(span) ?? entryRound(span.parent));

  function add(span: Span): void {
    if (outermost.length === 0) atEnd(() => showSummary(inOrder(outermost)));
    const outer = entryRound(span.parent);
    const entry: Entry = {span, depth: outer ? outer.depth + 1 : 0, inner: []};
    (outer?.inner ?? outermost).push(entry);
    entries.set(span, entry);
  }

  return (event) => {
    if (!('span' in event) || (event.span.kind !== 'stage' && event.span.kind !== 'task')) return;
    if (!entries.has(event.span)) add(event.span);
    if ('outcome' in event) entries.get(event.span)!.result = event;
  };
}

/** Each is followed by those in it, even if those of a concurrent one began between them. */
function inOrder(entries: Entry[]): Entry[] {
  return entries.flatMap((entry) => [entry, ...inOrder(entry.inner)]);
}

function showSummary(entries: Entry[]): void {
  if (entries.length === 1 && entries[0]!.span.kind === 'task') return;
  const names = entries.map(({span, depth}) => '  '.repeat(depth) + oneLine(span.name));
  const width = names.reduce((most, name) => Math.max(most, name.length), 0);
  const rows = entries.map(({span, result}, index) => {
    const {outcome, duration} = result ?? {outcome: 'cancelled', duration: now() - span.began};
    const time = duration === undefined ? '' : paint('dim', showDuration(duration).padStart(6));
    return `  ${signOf(outcome)} ${names[index]!.padEnd(width)}  ${outcome.padEnd(9)} ${time}`.trimEnd();
  });
  say(`\n${paint('bold', 'Summary')}\n${rows.join('\n')}\n`);
}
