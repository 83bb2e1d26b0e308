// Chooses the reporters of a run. They are loaded when there is first something for them to show.
import {listen, type RunEvent} from '../core/events';
import {once} from '../core/once';
import {settings} from '../core/run';
import type {Folds} from './folds';

function isWorthShowing(event: RunEvent): boolean {
  if (!('span' in event)) return true;
  return settings.verbose || event.span.needsTerminal || ['stage', 'task', 'spinner'].includes(event.span.kind);
}

export const startReporting = once((): void => {
  const stopWaiting = listen((event) => {
    if (!isWorthShowing(event)) return;
    stopWaiting();
    const {spinnerReporter}: typeof import('./spinner') = require('./spinner');
    const {plainReporter}: typeof import('./plain') = require('./plain');
    const {summaryReporter}: typeof import('./summary') = require('./summary');
    const {githubReporter}: typeof import('./github') = require('./github');
    const {gitlabReporter}: typeof import('./gitlab') = require('./gitlab');
    const {isTerminal}: typeof import('../core/output/console') = require('../core/output/console');
    const {GITHUB_ACTIONS, GITLAB_CI, TERM} = process.env;
    const isLive = isTerminal('stderr') && TERM !== 'dumb';
    const ci = GITHUB_ACTIONS === 'true' ? githubReporter : GITLAB_CI === 'true' ? gitlabReporter : undefined;
    const folded: Folds = new Map();
    if (isLive) listen(spinnerReporter());
    if (ci) listen(ci(folded));
    listen(plainReporter({isLive, folded}));
    listen(summaryReporter());
  });
});
