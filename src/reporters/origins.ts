// Remembers in which stage, task or branch an error arose, and what that had written last.
import type {RunEvent, Span} from '../core/events';
import {canBypass} from '../core/output/outlet';
import {surroundings} from '../core/scopes/context';
import {Tail} from './tail';

export interface Origin {
  /** The names of the stages, tasks and branches, outermost first. */
  path: string[];
  /** Its last output, if that of others has come between or after. */
  buriedOutput?: string;
}

interface Written {
  tail: Tail;
  /** The count of all output, just after its last. */
  endsAt: number;
  /** How many of its bytes have come since those of another. */
  unbroken: number;
}

/** Stands for any thrown value that is no object. */
const PRIMITIVE = {};
const keyOf = (error: unknown): object => (Object(error) === error ? (error as object) : PRIMITIVE);

const ownerOf = (span?: Span): Span | undefined => (span?.kind === 'attempt' ? ownerOf(span.parent) : span);
const lineageOf = (span?: Span): Span[] => (span ? [...lineageOf(ownerOf(span.parent)), span] : []);

export class Origins {
  private readonly spans = new WeakMap<object, Span>();
  private readonly written = new WeakMap<Span, Written>();
  private count = 0;

  readonly hear = (event: RunEvent): void => {
    if (event.type === 'output' && !event.isHidden) this.noteOutput(ownerOf(event.within), event.bytes);
    if (event.type === 'began' && event.span.kind === 'command' && canBypass(surroundings().outlet)) {
      // It may write straight to the console, where nobody can follow.
      this.count++;
      this.written.delete(ownerOf(event.span.parent)!);
    }
    if (event.type !== 'ended' || !['stage', 'task', 'branch'].includes(event.span.kind)) return;
    if (event.outcome !== 'failed') return void this.written.delete(event.span);
    // An error passes through each span on its way out.
    const key = keyOf(event.error);
    if (!lineageOf(this.spans.get(key)).includes(event.span)) this.spans.set(key, event.span);
  };

  readonly of = (error: unknown): Origin | undefined => {
    const span = this.spans.get(keyOf(error));
    if (!span) return undefined;
    const names = lineageOf(span).filter((each) => each === span || !each.isUnnamed);
    const written = this.written.get(span);
    const output = written?.tail.read() ?? '';
    const isBuried = written && (written.endsAt < this.count || written.unbroken < Buffer.byteLength(output));
    return {path: names.map(({name}) => name), buriedOutput: isBuried ? output : undefined};
  };

  private noteOutput(span: Span | undefined, bytes: Buffer): void {
    const startsAt = this.count;
    this.count += bytes.length;
    if (!span) return;
    const written = this.written.get(span) ?? {tail: new Tail(), endsAt: startsAt, unbroken: Infinity};
    this.written.set(span, written);
    written.tail.add(bytes);
    written.unbroken = (written.endsAt === startsAt ? written.unbroken : 0) + bytes.length;
    written.endsAt = this.count;
  }
}
