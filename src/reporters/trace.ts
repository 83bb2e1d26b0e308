// Records spans in Chrome's trace-event format.
import {mask} from '../core/output/secrets';

export type Category = 'stage' | 'task' | 'branch' | 'command';

interface Span {
  category: Category;
  name: string;
  start: number;
  end?: number;
  facts?: object;
}

let spans: Span[] | undefined;

export function startTracing(): void {
  spans = [];
}

/** Returns the function that ends the span. */
export function beginSpan(category: Category, name: string): (facts?: object) => void {
  if (!spans) return () => {};
  const span: Span = {category, name, start: microseconds()};
  spans.push(span);
  return (facts) => void Object.assign(span, {end: microseconds(), facts});
}

function microseconds(): number {
  return Math.round(process.uptime() * 1e6);
}

export function renderTrace(): string {
  const now = microseconds();
  // Viewers need the spans of one row to nest. Each row is the stack of the spans that are open in it.
  const rows: Array<Array<{end: number; category: Category}>> = [];
  const traceEvents = (spans ?? []).map(({category, name, start, end = now, facts}) => {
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
      args: facts,
    };
  });
  return `${JSON.stringify({traceEvents, displayTimeUnit: 'ms'})}\n`;
}
