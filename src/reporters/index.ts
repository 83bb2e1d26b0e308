// Chooses the reporters of a run. They are loaded when there is first something for them to show.
import {listen, type RunEvent} from '../core/events';
import {once} from '../core/once';
import {isStyledTerminal} from '../core/output/style';
import {IS_GITHUB} from '../core/output/workflow-commands';
import {settings} from '../core/run';
import {IS_WINDOWS, isCi} from '../platform';
import type {Folds} from './folds';

function isWorthShowing(event: RunEvent): boolean {
  if (['output', 'blocking', 'read', 'writing', 'declared'].includes(event.type)) return false;
  if (!('span' in event)) return true;
  return settings.verbose || event.span.needsTerminal || event.span.kind !== 'command';
}

/** The terminal of a CI service is read as a log. On Windows nothing could restore it after a kill. */
function canDraw(): boolean {
  return isStyledTerminal('stderr') && !IS_GITHUB && !isCi(process.env) && !IS_WINDOWS;
}

export const startReporting = once((): void => {
  const stopWaiting = listen((event) => {
    if (!isWorthShowing(event)) return;
    stopWaiting();
    const {plainReporter}: typeof import('./plain') = require('./plain');
    const {summaryReporter}: typeof import('./summary') = require('./summary');
    const {closingReporter}: typeof import('./closing') = require('./closing');
    const live = (): typeof import('./live') => require('./live');
    const github = (): typeof import('./github') => require('./github');
    const gitlab = (): typeof import('./gitlab') => require('./gitlab');
    const isLive = canDraw();
    const folded: Folds = new Map();
    if (isLive) listen(new (live().LiveView)().hear);
    if (IS_GITHUB) listen(github().githubReporter(folded));
    else if (process.env.GITLAB_CI === 'true') listen(gitlab().gitlabReporter(folded));
    listen(plainReporter({isLive, folded}));
    listen(summaryReporter(IS_GITHUB ? github().writeJobSummary : undefined));
    listen(closingReporter());
  });
});
