// The commands that GitHub Actions reads in a log.
import {appendFileSync, realpathSync} from 'node:fs';
import {isAbsolute, relative} from 'node:path';
import {placeOf, shortPath} from '../core/errors/place';
import {emit, type Listener} from '../core/events';
import {isTerminal} from '../core/output/console';
import {outputReaders} from '../core/output/copies';
import {mask} from '../core/output/secrets';
import {oneLine, showDuration} from '../core/output/style';
import {groups} from '../core/output/workflow-commands';
import {quietly} from '../core/quietly';
import {atEnd, runState} from '../core/run';
import {takeOverStreams} from '../core/lifetime/streams';
import {headlineOf} from './failure';
import {folding, sayMarker, type Folds} from './folds';
import {SIGNS} from './plain';
import type {SummaryRow} from './summary';
import {isSection} from './sections';

const escape = (text: string, special: RegExp): string => mask(text).replace(special, encodeURIComponent);
const asData = (text: string): string => escape(text, /[%\r\n]/g);
const asProperty = (text: string): string => escape(text, /[%\r\n:,]/g);

/** It counts only at the start of a line, and a command that writes directly may have left one unfinished. */
const command = (name: string, data = ''): string => `\n::${name}::${asData(data)}\n`;

export function githubReporter(open: Folds): Listener {
  // GitHub has no groups within groups.
  const fold = folding(open, (name) => (open.size > 0 ? undefined : openGroup(name)));
  let hasSections = false;
  atEnd((ending) => void (hasSections && ending?.failure && sayMarker(annotationsFor(ending.failure.error))));
  return (event) => {
    hasSections ||= 'span' in event && isSection(event.span);
    fold(event);
  };
}

function openGroup(name: string): () => void {
  takeOverStreams();
  sayMarker(command('group', name));
  groups.isOwn = true;
  // The groups that commands open have to be seen.
  if (!isTerminal('stdout') && !isTerminal('stderr')) outputReaders.add(groups);
  return () => {
    groups.isOwn = false;
    outputReaders.delete(groups);
    sayMarker(command('endgroup'));
  };
}

/** Any punctuation may be markup, and a backslash makes it text. */
const asMarkdown = (text: string): string => oneLine(text).replace(/[!-/:-@[-`{-~]/g, '\\$&');

/** Adds a table to the page of the job. */
export function writeJobSummary(rows: SummaryRow[]): void {
  const {GITHUB_STEP_SUMMARY: file} = process.env;
  if (!file) return;
  const table = rows.map(({name, depth, outcome, duration}) => {
    const time = duration === undefined ? '' : showDuration(duration);
    return `| ${'&emsp;'.repeat(depth)}${asMarkdown(name)} | ${SIGNS[outcome][1]} ${outcome} | ${time} |\n`;
  });
  const failure = runState.ending?.failure;
  const cause = failure ? `\n✖ ${asMarkdown(mask(headlineOf(failure.error)).slice(0, 1000))}\n` : '';
  try {
    appendFileSync(file, `\n| Name | Result | Time |\n| :-- | :-- | --: |\n${table.join('')}${cause}\n`);
  } catch (error) {
    emit({type: 'warning', message: `Cannot write to GITHUB_STEP_SUMMARY: ${(error as Error).message}`});
  }
}

/** Puts the failure beside its line in GitHub's view of the code. */
function annotationsFor(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return error.errors.map(annotationsFor).join('');
  const place = placeOf(error);
  const where = place ? ` file=${asProperty(inWorkspace(place.file))},line=${place.line}` : '';
  return command(`error${where}`, headlineOf(error));
}

function inWorkspace(file: string): string {
  const {GITHUB_WORKSPACE: workspace} = process.env;
  if (!workspace || !isAbsolute(file)) return shortPath(file);
  // A script's path has its links resolved.
  return relative(quietly(() => realpathSync.native(workspace)) ?? workspace, file);
}
