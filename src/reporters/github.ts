// The commands that GitHub Actions reads in a log.
import {isAbsolute, relative} from 'node:path';
import {placeOf, shortPath} from '../core/errors/place';
import type {Listener} from '../core/events';
import {mask} from '../core/output/secrets';
import {atEnd} from '../core/run';
import {headlineOf} from './failure';
import {folding, sayMarker, type Folds} from './folds';

const escape = (text: string, special: RegExp): string => mask(text).replace(special, encodeURIComponent);
const asData = (text: string): string => escape(text, /[%\r\n]/g);
const asProperty = (text: string): string => escape(text, /[%\r\n:,]/g);

/** It counts only at the start of a line, and a command that writes directly may have left one unfinished. */
const command = (name: string, data = ''): string => `\n::${name}::${asData(data)}\n`;

export function githubReporter(open: Folds): Listener {
  // GitHub has no groups within groups.
  const fold = folding(open, (name) =>
    open.size > 0 ? undefined : {opening: command('group', name), closing: () => command('endgroup')},
  );
  let hasSections = false;
  atEnd((ending) => void (hasSections && ending?.failure && sayMarker(annotationsFor(ending.failure.error))));
  return (event) => {
    hasSections ||= 'span' in event && ['stage', 'task'].includes(event.span.kind);
    fold(event);
  };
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
  return workspace && isAbsolute(file) ? relative(workspace, file) : shortPath(file);
}
