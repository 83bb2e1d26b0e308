// What is running now, as far as the events have told.
import type {RunEvent, Span} from '../../core/events';
import {Tail} from '../tail';

export interface Activity {
  span: Span;
  /** Its newest command. */
  command?: Span;
  attempt?: Span;
  output?: Tail;
  progress?: {done: number; total?: number};
}

const HAS_ROW = new Set<Span['kind']>(['stage', 'task', 'branch', 'spinner', 'transfer']);

export class Running {
  /** In the order in which they began. */
  readonly activities = new Map<Span, Activity>();
  /** A spinner has no scope of its own. What happens beside it is taken for its work. */
  private readonly spinners = new Set<Span>();

  get hasSpinner(): boolean {
    return this.spinners.size > 0;
  }

  apply(event: RunEvent): void {
    if (event.type === 'began') this.begin(event.span);
    else if (event.type === 'ended') this.end(event.span);
    else if (event.type === 'progress') this.update(this.activities.get(event.span), {progress: event});
    else if (event.type === 'output') {
      const activity = this.workerIn(event.within);
      if (activity) (activity.output ??= new Tail()).add(event.bytes);
    }
  }

  /** The activity that a span is a part of. */
  round(span: Span | undefined): Activity | undefined {
    return span && (this.activities.get(span) ?? this.round(span.parent));
  }

  private workerIn(span: Span | undefined): Activity | undefined {
    const activity = this.round(span);
    const spinner = this.hasSpinner && [...this.spinners].findLast(({parent}) => this.round(parent) === activity);
    return spinner ? this.activities.get(spinner) : activity;
  }

  private begin(span: Span): void {
    if (HAS_ROW.has(span.kind)) this.activities.set(span, {span});
    if (span.kind === 'spinner') this.spinners.add(span);
    if (span.kind === 'command') this.update(this.workerIn(span.parent), {command: span, output: undefined});
    if (span.kind === 'attempt') this.update(this.workerIn(span.parent), {attempt: span});
  }

  private end(span: Span): void {
    this.spinners.delete(span);
    if (this.activities.delete(span)) return;
    const activity = this.workerIn(span.parent);
    if (activity?.command === span) activity.command = undefined;
    if (activity?.attempt === span) activity.attempt = undefined;
  }

  private update(activity: Activity | undefined, changes: Partial<Activity>): void {
    if (activity) Object.assign(activity, changes);
  }
}
