// Reports failures. The one that ends the run comes last, after the cleanup and the summary, where the reader looks.
import type {Listener, RunEvent} from '../core/events';
import {isAtLineStart} from '../core/output/console';
import {deliverTo, urgently} from '../core/output/copies';
import {oneLine, paint} from '../core/output/style';
import {cutTo} from '../core/output/width';
import {atEnd, runState} from '../core/run';
import {surroundings} from '../core/scopes/context';
import {say} from '../core/scopes/say';
import {describeError, headlineOf} from './failure';
import {Origins} from './origins';
import {isSection} from './sections';

type Failure = Extract<RunEvent, {type: 'failure'}>;

/** Cleanup that takes longer than this may never end. */
const PATIENCE_MS = 3000;

const INTRODUCTIONS: Record<Failure['of'], string> = {
  run: '',
  line: '',
  cleanup: 'Cleanup failed too:\n',
  branch: 'Another branch failed too:\n',
  task: 'Another task failed too:\n',
};

const sayOnOwnLine = (text: string): void => say(`${isAtLineStart() ? '' : '\n'}${text}`);

/** Output that is held back, as the start of a secret may be, is for everyone, and the text's own end is not. */
function sayOnlyTo(audience: 'console' | 'copies', text: string): void {
  const {outlet} = surroundings();
  outlet.catchUp();
  deliverTo(audience, () => {
    sayOnOwnLine(text);
    outlet.catchUp();
  });
}

export function closingReporter(): Listener {
  const origins = new Origins();
  const waiting: Array<() => string> = [];
  let hasFailed = false;
  let hasSections = false;
  let timer: NodeJS.Timeout | undefined;

  function sayWaiting(): void {
    clearTimeout(timer);
    const texts = waiting.splice(0).map((describe) => describe());
    if (texts.length > 0) sayOnlyTo('console', `${hasSections ? '\n' : ''}${texts.join('\n')}`);
  }

  function sayLast(describe: () => string, place: 'push' | 'unshift' = 'push'): void {
    // A log gets it at once: cleanup may close the log, or send it somewhere.
    sayOnlyTo('copies', describe());
    waiting[place](describe);
    if (runState.hasFinished) sayWaiting();
    else atEnd(() => atEnd(sayWaiting));
  }

  function report({error, of}: Failure): void {
    const describe = (): string => INTRODUCTIONS[of] + describeError(error, origins.of);
    if (of !== 'run') return hasFailed || of === 'task' ? sayLast(describe) : urgently(() => sayOnOwnLine(describe()));
    hasFailed = true;
    const note = (): string => `Still cleaning up after: ${cutTo(200, oneLine(headlineOf(error)))}`;
    timer = setTimeout(() => sayOnlyTo('console', `${paint('yellow', note())}\n`), PATIENCE_MS);
    timer.unref();
    sayLast(describe, 'unshift');
  }

  return (event) => {
    origins.hear(event);
    if (event.type === 'began') hasSections ||= isSection(event.span);
    else if (event.type === 'failure') report(event);
    // A signal could now end the process before it can say anything.
    else if (event.type === 'blocking' && hasFailed) sayWaiting();
    else if (event.type === 'message' && hasFailed) sayLast(() => `${event.message.trimStart()}\n`);
    else if (event.type === 'message') urgently(() => sayOnOwnLine(`${event.message}\n`));
  };
}
