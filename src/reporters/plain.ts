// Tells of a run in plain lines, which stay in the log.
import type {Listener, Outcome, SpanEnded} from '../core/events';
import {isAtLineStart} from '../core/output/console';
import {urgently} from '../core/output/copies';
import {oneLine, paint, quoteLines, showDuration, type Style} from '../core/output/style';
import {settings} from '../core/run';
import {say} from '../core/scopes/say';
import {describeError, describeWarning} from './failure';
import type {Folds} from './folds';

const SIGNS: Record<Outcome, [Style, string]> = {
  passed: ['green', '✔'],
  failed: ['red', '✖'],
  cancelled: ['yellow', '■'],
  skipped: ['dim', '○'],
  'not run': ['dim', '·'],
};

const INTRODUCTIONS = {
  cleanup: 'Cleanup failed too:\n',
  branch: 'Another branch failed too:\n',
  task: 'Another task failed too:\n',
  line: '',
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
        if (span.kind === 'spinner' && !isLive) say(`… ${oneLine(span.name)}\n`);
        if ((span.kind !== 'stage' && span.kind !== 'task') || folded.has(span)) return;
        const why = reason ? ` ${paint('dim', `(${oneLine(reason)})`)}` : '';
        return say(`${paint('cyan', '▶')} ${paint('bold', oneLine(span.name))}${why}\n`);
      }
      case 'ended':
        if (event.span.kind === 'command' && settings.verbose) say(commandLine(event));
        if (['stage', 'task', 'spinner'].includes(event.span.kind)) say(outcomeLine(event));
        return;
      case 'skipped':
        if (event.outcome === 'not run') return;
        return say(`${signOf('skipped')} ${oneLine(event.span.name)} skipped: ${oneLine(event.reason)}\n`);
      case 'pretended':
        return say(`${paint('yellow', '[dry run]')} ${quoteLines(event.change)}\n`);
      case 'warning':
        return say(describeWarning(event.message, event.place));
      case 'farewell':
        return urgently(() => say(`${isAtLineStart() ? '' : '\n'}${event.message}\n`));
      case 'failure': {
        const introduction = event.of === 'run' ? (isAtLineStart() ? '' : '\n') : INTRODUCTIONS[event.of];
        return urgently(() => say(introduction + describeError(event.error)));
      }
    }
  };
}

function outcomeLine({span, outcome, duration}: SpanEnded): string {
  const verdict = outcome === 'passed' ? '' : ` ${outcome}`;
  return `${signOf(outcome)} ${oneLine(span.name)}${verdict} ${paint('dim', `(${showDuration(duration)})`)}\n`;
}

function commandLine({span, code, duration}: SpanEnded): string {
  const outcome = code === undefined ? 'stopped' : `${showDuration(duration)}${code === 0 ? '' : `, status ${code}`}`;
  return `${paint('dim', '$')} ${quoteLines(span.name)} ${paint('dim', `(${outcome})`)}\n`;
}
