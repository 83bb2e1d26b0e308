// What the logs of CI services have in common: a stage can be folded away.
import type {Listener, Span} from '../core/events';
import {urgently} from '../core/output/copies';
import {rootOutlet} from '../core/output/outlet';
import {atEnd} from '../core/run';
import {surroundings} from '../core/scopes/context';
import {say} from '../core/scopes/say';

export interface Fold {
  opening: string;
  closing(): string;
}

/** The spans whose folds are open. A fold has a heading of its own. */
export type Folds = Map<Span, Fold>;

export function sayMarker(marker: string): void {
  urgently(() => say(marker));
}

export function folding(open: Folds, foldFor: (name: string) => Fold | undefined): Listener {
  function close(span: Span): void {
    const fold = open.get(span);
    open.delete(span);
    if (fold) sayMarker(fold.closing());
  }
  atEnd(() => [...open.keys()].reverse().forEach(close));
  return (event) => {
    if (event.type === 'ended') close(event.span);
    // In a branch, a fold would take in the lines of the other branches.
    if (event.type !== 'began' || event.span.kind !== 'stage' || surroundings().outlet !== rootOutlet) return;
    const fold = foldFor(event.span.name);
    if (!fold) return;
    open.set(event.span, fold);
    sayMarker(fold.opening);
  };
}
