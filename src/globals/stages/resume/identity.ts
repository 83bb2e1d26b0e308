// Tells the stages of a run apart, in a way that the next run repeats.
import {listen, type Span} from '../../../core/events';
import {once} from '../../../core/once';
import {digestOf} from '../keys';

const ids = new WeakMap<Span, string>();

/** Those of one name in one place, in the order in which they began. */
const namesakes = new Map<string, Span[]>();

/** The next attempt of a `retry` takes the numbers of the one that failed. */
const failedAttempts = once(() => {
  const failed = new WeakSet<Span>();
  listen((event) => {
    if (event.type === 'ended' && event.span.kind === 'attempt' && event.outcome !== 'passed') failed.add(event.span);
  });
  return failed;
});

const isAbandoned = (span?: Span): boolean =>
  span !== undefined && (failedAttempts().has(span) || isAbandoned(span.parent));

function placeOf(span: Span | undefined): string[] {
  if (!span) return [];
  if (ids.has(span)) return [ids.get(span)!];
  return [...placeOf(span.parent), ...(span.kind === 'branch' ? [span.name] : [])];
}

/** A digest, because a name may hold a secret. A task runs once, whoever asks for it. */
export function identify(span: Span): string {
  failedAttempts();
  const place = JSON.stringify([...(span.kind === 'task' ? [] : placeOf(span.parent)), span.kind, span.name]);
  const others = namesakes.get(place) ?? [];
  namesakes.set(place, others);
  let index = span.kind === 'task' ? 0 : others.length;
  while (index > 0 && isAbandoned(others[index - 1])) index--;
  others.splice(index, Infinity, span);
  ids.set(span, digestOf(`${place}${index}`));
  return ids.get(span)!;
}
