// The live view: decides when the rows are drawn, and when they step aside.
import {now} from '../../core/clock';
import type {RunEvent, Span} from '../../core/events';
import {screen, toFreshLine, writeControls} from '../../core/output/console';
import {outputReaders} from '../../core/output/copies';
import {isInForeground} from '../../core/processes/table';
import {atEnd, runState} from '../../core/run';
import {currentContext} from '../../core/scopes/context';
import {Footer} from './footer';
import {FRAME_MS, rowsOf} from './rows';
import {Running} from './running';
import {askIfReadingKeys, TerminalClaim} from './terminal-use';

const MOST_ROWS = 10;
/** How long a command gets to show whether it wants the whole screen, and how often that is checked afterwards. */
const CHECK_MS = 500;

function endsWithLine(event: RunEvent): boolean {
  return event.type === 'failure' || (event.type === 'ended' && ['stage', 'task', 'spinner'].includes(event.span.kind));
}

export class LiveView {
  private readonly running = new Running();
  private readonly footer = new Footer();
  private readonly claim = new TerminalClaim();
  /** Until when each has the terminal to itself. */
  private readonly users = new Map<Span, number>();
  private timer: NodeJS.Timeout | undefined;
  private checkedAt = -Infinity;
  private isReadingKeys = false;
  private isOver = false;
  /** When the cursor was last known to be at the start of a line. */
  private lineStartedAt = -Infinity;
  private commandEndedAt = -Infinity;

  constructor() {
    process.stderr.on('resize', () => this.stepAside());
    atEnd(() => {
      this.isOver = true;
      this.stop();
    });
  }

  readonly hear = (event: RunEvent): void => {
    this.running.apply(event);
    // Nothing can be redrawn meanwhile.
    if (event.type === 'blocking') this.stepAside();
    if (event.type === 'began') this.begin(event.span);
    if (endsWithLine(event)) this.makeRoomForLine();
    if (event.type !== 'ended') return;
    if (this.users.delete(event.span)) {
      this.commandEndedAt = now();
      this.footer.removeAbandoned();
    }
    outputReaders.delete(event.span);
    if (this.running.activities.size === 0) this.stop();
  };

  private begin(span: Span): void {
    // Its row shows the latest line of its commands.
    if (span.kind === 'spinner') outputReaders.add(span);
    const {surroundings, options} = currentContext().scope;
    const isInFront = surroundings.hasStdin && !options.isBackground;
    const mayUseTerminal = span.kind === 'command' && isInFront && !this.running.hasSpinner;
    if (span.needsTerminal || mayUseTerminal) {
      this.users.set(span, span.needsTerminal || !process.stderr.rows ? Infinity : now() + CHECK_MS);
      this.stepAside();
    }
    if (this.timer || this.isOver || this.running.activities.size === 0) return;
    runState.host.signals.arm();
    this.timer = setInterval(() => this.tick(), FRAME_MS).unref();
  }

  private makeRoomForLine(): void {
    const mayBeMidLine = Math.max(this.commandEndedAt, runState.host.signals.interruptedAt) > this.lineStartedAt;
    // A question that is open has seen to it already.
    if (mayBeMidLine && !screen.makeWay) writeControls(toFreshLine(process.stderr.columns));
    this.lineStartedAt = now();
  }

  private tick(): void {
    if (this.checkedAt === Infinity) return;
    const age = now() - this.checkedAt;
    // A command that has the terminal may start an editor at any time, so no frame is drawn beside it unchecked.
    if (this.users.size > 0 && age < CHECK_MS / 2) return;
    if ((this.users.size === 0 && age < CHECK_MS) || !this.isFree()) return this.draw();
    // Nothing is drawn until the answer has come.
    const askedAt = now();
    this.checkedAt = Infinity;
    askIfReadingKeys((isReadingKeys = this.isReadingKeys) => {
      [this.checkedAt, this.isReadingKeys] = [askedAt, isReadingKeys];
      if (isReadingKeys) this.footer.abandon();
      // A command that began after the question was asked may not have been seen.
      else if (this.timer && now() - askedAt < CHECK_MS) this.draw();
    });
  }

  private isFree(): boolean {
    return [...this.users.values()].every((until) => until <= now()) && isInForeground();
  }

  private draw(): void {
    if (this.isReadingKeys) return;
    const {columns, rows: height} = process.stderr;
    const mostRows = Math.min(MOST_ROWS, Math.floor((height || 24) / 3));
    const frame = {time: now(), columns: (columns || 80) - 1, mostRows};
    const rows = this.isFree() && mostRows > 0 && frame.columns > 3 ? rowsOf(this.running, frame) : [];
    if (rows.length > 0 && this.claim.take()) this.footer.draw(rows, height);
    else this.stepAside();
  }

  private stepAside(): void {
    this.footer.remove();
    this.claim.release();
  }

  private stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.footer.removeAbandoned();
    this.stepAside();
  }
}
