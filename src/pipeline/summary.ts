// Keeps the record of stages and tasks, and shows it when the run ends.
import {outcomeOf} from '../flow/progress';
import {say} from '../flow/say';
import {atEnd, type Ending} from '../lifetime/ending';
import {isAtLineStart} from '../output/console';
import {urgently} from '../output/copies';
import {oneLine, outcomeLine, paint, showDuration, signOf, type Outcome} from '../output/style';
import {beginSpan} from '../output/trace';
import {now} from '../steps/clock';
import type {Task} from '../steps/task';
import {annotationsFor, type Fold} from './ci';

export interface Section {
  kind: 'stage' | 'task';
  name: string;
  /** How many stages are round it. */
  depth: number;
  fold?: Fold;
}

interface Entry extends Section {
  began: number;
  result?: {outcome: Outcome; duration: number};
}

const entries: Entry[] = [];

function add(section: Section): Entry {
  if (entries.length === 0) atEnd(showSummary);
  entries.push({...section, began: now()});
  return entries.at(-1)!;
}

/** A marker counts only at the start of a line. */
function sayMarker(marker: string): void {
  if (marker !== '') urgently(() => say(isAtLineStart() ? marker : `\n${marker}`));
}

export function* runSection<T>(section: Section, task: Task<T>): Task<T> {
  const {kind, name, fold} = section;
  const entry = add(section);
  const endSpan = beginSpan(kind, name);
  if (fold) sayMarker(fold.opening);
  else say(`${paint('cyan', '▶')} ${paint('bold', oneLine(name))}\n`);
  let outcome: Outcome = 'passed';
  try {
    return yield* task;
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
  add({kind: 'task', name, depth: 0}).result = {outcome: 'skipped', duration: 0};
  say(`${signOf('skipped')} ${oneLine(name)} skipped: it is up to date\n`);
}

function showSummary(ending: Ending | undefined): void {
  for (const {fold, result} of entries.toReversed()) if (fold && !result) sayMarker(fold.closing());
  if (ending?.failure) sayMarker(annotationsFor(ending.failure.error));
  if (entries.length === 1 && entries[0]!.kind === 'task') return;
  const names = entries.map(({name, depth}) => '  '.repeat(depth) + oneLine(name));
  const width = names.reduce((most, name) => Math.max(most, name.length), 0);
  const rows = entries.map(({result, began}, index) => {
    const {outcome, duration} = result ?? {outcome: 'cancelled', duration: now() - began};
    const time = outcome === 'skipped' ? '' : paint('dim', showDuration(duration).padStart(6));
    return `  ${signOf(outcome)} ${names[index]!.padEnd(width)}  ${outcome.padEnd(9)} ${time}`.trimEnd();
  });
  say(`\n${paint('bold', 'Summary')}\n${rows.join('\n')}\n`);
}
