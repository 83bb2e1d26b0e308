// Shows on a terminal that work is going on.
import {now} from '../core/clock';
import type {Listener, Span} from '../core/events';
import {takeOverStreams} from '../core/lifetime/streams';
import {showStatus} from '../core/output/console';
import {oneLine, paint} from '../core/output/style';
import {runState, atEnd} from '../core/run';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 80;

function statusOf(open: Span[]): string {
  if (open.length === 0 || open.some((span) => span.needsTerminal)) return '';
  const labels = open.map(({name}) => oneLine(name)).join(', ');
  // A line that wraps cannot be erased. A character may take two columns.
  const room = ((process.stderr.columns || 80) - 3) / (/[\u1100-\uffff]/.test(labels) ? 2 : 1);
  const frame = paint('cyan', FRAMES[Math.floor(now() / FRAME_MS) % FRAMES.length]!);
  return `${frame} ${[...labels].slice(0, room).join('')}`;
}

export function spinnerReporter(): Listener {
  const open = new Set<Span>();
  const draw = (): void => showStatus(statusOf([...open]));
  let timer: NodeJS.Timeout | undefined;
  atEnd(() => showStatus(''));
  return (event) => {
    if (!('span' in event) || (event.span.kind !== 'spinner' && !event.span.needsTerminal)) return;
    if (event.type === 'began') open.add(event.span);
    else open.delete(event.span);
    takeOverStreams();
    // A signal must not leave it on the screen.
    runState.host.signals.arm();
    clearInterval(timer);
    if (open.size > 0) timer = setInterval(draw, FRAME_MS).unref();
    draw();
  };
}
