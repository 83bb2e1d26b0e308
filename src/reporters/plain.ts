// Tells of a run in plain lines, which stay in the log.
import type {Listener, Outcome, SpanEnded} from '../core/events';
import {CommandError} from '../core/errors/types';
import {isBlocking} from '../core/operation';
import {oneLine, paint, quoteLines, showDuration, type Style} from '../core/output/style';
import {cutTo} from '../core/output/width';
import {settings} from '../core/run';
import {say} from '../core/scopes/say';
import {describeWarning, headlineOf} from './failure';
import type {Folds} from './folds';
import {isSection} from './sections';

export const SIGNS: Record<Outcome, [Style, string]> = {
  passed: ['green', '✔'],
  failed: ['red', '✖'],
  cancelled: ['yellow', '■'],
  skipped: ['dim', '○'],
  'not run': ['dim', '·'],
};

export function signOf(outcome: Outcome): string {
  return paint(...SIGNS[outcome]);
}

/** @param isLive Another reporter shows what is going on. */
export function plainReporter({isLive, folded}: {isLive: boolean; folded: Folds}): Listener {
  return (event) => {
    switch (event.type) {
      case 'began': {
        const {span, reason} = event;
        if (settings.quiet) return;
        if (span.kind === 'spinner' && (!isLive || isBlocking())) say(`… ${oneLine(span.name)}\n`);
        if (!isSection(span) || folded.has(span)) return;
        const why = reason ? ` ${paint('dim', `(${oneLine(reason)})`)}` : '';
        return say(`${paint('cyan', '▶')} ${paint('bold', oneLine(span.name))}${why}\n`);
      }
      case 'ended':
        if (event.span.kind === 'command' && settings.verbose) say(commandLine(event));
        if (settings.quiet) return;
        if (event.span.kind === 'attempt' && event.outcome === 'failed') say(attemptLine(event));
        if (['stage', 'task', 'spinner'].includes(event.span.kind)) say(outcomeLine(event));
        return;
      case 'skipped':
        if (event.outcome === 'not run' || settings.quiet) return;
        return say(`${signOf('skipped')} ${oneLine(event.span.name)} skipped: ${oneLine(event.reason)}\n`);
      case 'pretended':
        return say(`${paint('yellow', '[dry run]')} ${quoteLines(event.change)}\n`);
      case 'warning':
        return say(describeWarning(event.message, event.place));
    }
  };
}

function outcomeLine({span, outcome, duration}: SpanEnded): string {
  const verdict = outcome === 'passed' ? '' : ` ${outcome}`;
  return `${signOf(outcome)} ${oneLine(span.name)}${verdict} ${paint('dim', `(${showDuration(duration)})`)}\n`;
}

function attemptLine({span, error}: SpanEnded): string {
  const cause =
    error instanceof CommandError
      ? `status ${error.code}`
      : cutTo(100, oneLine(headlineOf(error).replace(/^Uncaught /, '')));
  // The error of the last has a report of its own, unless the script catches it.
  const isLast = /\b(\d+) of \1$/.test(span.name);
  return `${paint('yellow', '↻')} ${span.name} failed${isLast ? '' : ` ${paint('dim', `(${cause})`)}`}\n`;
}

function commandLine({span, code, duration}: SpanEnded): string {
  const outcome = code === undefined ? 'stopped' : `${showDuration(duration)}${code === 0 ? '' : `, status ${code}`}`;
  return `${paint('dim', '$')} ${quoteLines(span.name)} ${paint('dim', `(${outcome})`)}\n`;
}
