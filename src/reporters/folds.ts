// What the logs of CI services have in common: a stage or a task can be folded away.
import type {Listener, Span} from '../core/events';
import {urgently} from '../core/output/copies';
import {rootOutlet} from '../core/output/outlet';
import {atEnd, settings} from '../core/run';
import {surroundings} from '../core/scopes/context';
import {say} from '../core/scopes/say';
import {isSection} from './sections';

/** The spans whose folds are open, and how to close each. A fold has a heading of its own. */
export type Folds = Map<Span, () => void>;

export function sayMarker(marker: string): void {
  urgently(() => say(marker));
}

/** @param openFold Returns how to close it, or nothing if there can be none. */
export function folding(open: Folds, openFold: (name: string) => (() => void) | undefined): Listener {
  function close(span: Span): void {
    open.get(span)?.();
    open.delete(span);
  }
  atEnd(() => [...open.keys()].reverse().forEach(close));
  return (event) => {
    if (event.type === 'ended') close(event.span);
    if (event.type !== 'began' || !isSection(event.span)) return;
    // In a branch, a fold would take in the lines of the other branches.
    if (surroundings().outlet !== rootOutlet || settings.quiet) return;
    const closeFold = openFold(event.reason ? `${event.span.name} (${event.reason})` : event.span.name);
    if (closeFold) open.set(event.span, closeFold);
  };
}
