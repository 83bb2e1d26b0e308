// Keeps the record of stages and tasks, and shows it when the run ends.
import {outcomeOf} from './spinner';
import {runScope} from '../core/scopes/run-scope';
import {say} from '../core/scopes/say';
import type {Scope} from '../core/scopes/scope';
import {atEnd, type Ending} from '../core/lifetime/ending';
import {urgently} from '../core/output/copies';
import {rootOutlet} from '../core/output/outlet';
import {oneLine, outcomeLine, paint, showDuration, signOf, type Outcome} from '../core/output/style';
import {beginSpan} from './trace';
import {now} from '../core/clock';
import type {Operation} from '../core/operation';
import {annotationsFor, foldFor, type Fold} from './github';

export interface Section {
  kind: 'stage' | 'task';
  name: string;
}

interface Entry extends Section {
  /** Those that are round it, outermost first. */
  outer: Entry[];
  inner: Entry[];
  fold?: Fold;
  began: number;
  result?: {outcome: Outcome; duration: number};
}

const outermost: Entry[] = [];
const entryOfScope = new WeakMap<Scope, Entry>();

function entryRound(scope: Scope | undefined): Entry | undefined {
  return scope && (entryOfScope.get(scope) ?? entryRound(scope.parent));
}

function add(section: Section, parent?: Entry): Entry {
  if (outermost.length === 0) atEnd(showSummary);
  const entry: Entry = {...section, outer: parent ? [...parent.outer, parent] : [], inner: [], began: now()};
  (parent?.inner ?? outermost).push(entry);
  return entry;
}

/** Each is followed by those in it, even if those of a concurrent one began between them. */
function inOrder(entries: Entry[]): Entry[] {
  return entries.flatMap((entry) => [entry, ...inOrder(entry.inner)]);
}

function sayMarker(marker: string): void {
  if (marker !== '') urgently(() => say(marker));
}

export function* runSection<T>(section: Section, scope: Scope, operation: Operation<T>): Operation<T> {
  const {kind, name} = section;
  const entry = add(section, entryRound(scope));
  entryOfScope.set(scope, entry);
  // In a branch, a fold would take in the lines of the other branches.
  const folds = kind === 'stage' && scope.surroundings.outlet === rootOutlet;
  const isNested = entry.outer.some((outer) => outer.fold);
  const fold = (entry.fold = folds ? foldFor(name, isNested) : undefined);
  const endSpan = beginSpan(kind, name);
  if (fold) sayMarker(fold.opening);
  else say(`${paint('cyan', '▶')} ${paint('bold', oneLine(name))}\n`);
  let outcome: Outcome = 'passed';
  try {
    return yield* runScope(scope, operation);
  } catch (error) {
    outcome = outcomeOf(error);
    throw error;
  } finally {
    entry.result = {outcome, duration: now() - entry.began};
    endSpan({outcome});
    if (fold) sayMarker(fold.closing());
    say(outcomeLine(outcome, name, entry.result.duration));
  }
}

export function noteSkipped(name: string): void {
  add({kind: 'task', name}).result = {outcome: 'skipped', duration: 0};
  say(`${signOf('skipped')} ${oneLine(name)} skipped: it is up to date\n`);
}

function showSummary(ending: Ending | undefined): void {
  const entries = inOrder(outermost);
  for (const {fold, result} of entries.toReversed()) if (fold && !result) sayMarker(fold.closing());
  if (ending?.failure) sayMarker(annotationsFor(ending.failure.error));
  if (entries.length === 1 && entries[0]!.kind === 'task') return;
  const names = entries.map(({name, outer}) => '  '.repeat(outer.length) + oneLine(name));
  const width = names.reduce((most, name) => Math.max(most, name.length), 0);
  const rows = entries.map(({result, began}, index) => {
    const {outcome, duration} = result ?? {outcome: 'cancelled', duration: now() - began};
    const time = outcome === 'skipped' ? '' : paint('dim', showDuration(duration).padStart(6));
    return `  ${signOf(outcome)} ${names[index]!.padEnd(width)}  ${outcome.padEnd(9)} ${time}`.trimEnd();
  });
  say(`\n${paint('bold', 'Summary')}\n${rows.join('\n')}\n`);
}
