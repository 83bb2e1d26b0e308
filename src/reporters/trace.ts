// Records spans in Chrome's trace-event format.
import {mask} from '../core/output/secrets';
import type {Span, SpanEnded, Listener} from '../core/events';
import {now} from '../core/clock';

/** The spans of a run, and how each has ended. */
export type Trace = Map<Span, SpanEnded | undefined>;

const CATEGORIES: Partial<Record<Span['kind'], string>> = {
  stage: 'stage',
  task: 'task',
  branch: 'branch',
  command: 'command',
  transfer: 'command',
};

export function traceReporter(trace: Trace): Listener {
  return (event) => {
    if (!('span' in event) || !CATEGORIES[event.span.kind]) return;
    if (event.type === 'began') trace.set(event.span, undefined);
    if (event.type === 'ended') trace.set(event.span, {...event, error: undefined});
  };
}

export function renderTrace(trace: Trace): string {
  const microseconds = (time: number): number => Math.round(time * 1000);
  const last = now();
  // Viewers need the spans of one row to nest. Each row is the stack of the spans that are open in it.
  const rows: Array<Array<{end: number; category: string}>> = [];
  const traceEvents = [...trace].map(([{kind, name, began}, ended]) => {
    const category = CATEGORIES[kind]!;
    const [start, end] = [microseconds(began), microseconds(ended ? began + ended.duration : last)];
    let row = rows.findIndex((open) => {
      while (open.length > 0 && open.at(-1)!.end <= start) open.pop();
      const outer = open.at(-1);
      return (
        !outer ||
        (outer.end >= end && outer.category !== 'command' && (outer.category !== category || category === 'stage'))
      );
    });
    if (row < 0) row = rows.push([]) - 1;
    rows[row]!.push({end, category});
    return {
      name: mask(name),
      cat: category,
      ph: 'X',
      ts: start,
      dur: end - start,
      pid: process.pid,
      tid: row,
      args: kind === 'command' ? {code: ended?.code} : {outcome: ended?.outcome},
    };
  });
  return `${JSON.stringify({traceEvents, displayTimeUnit: 'ms'})}\n`;
}
