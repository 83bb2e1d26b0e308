// A prompt redraws itself by moving the cursor, so it must stay below all other output.
import {Writable} from 'node:stream';
import {now} from '../../../core/clock';
import {isTerminal, screen, toFreshLine} from '../../../core/output/console';
import {mask} from '../../../core/output/secrets';
import {relayCtrlC} from '../../../core/processes/guard';
import type {Terminal} from './terminal';

const REDRAW_MS = 100;
const SHOW_CURSOR = '\x1b[?25h';
// eslint-disable-next-line no-control-regex
const VERTICAL_MOVE = /\n|\x1b\[(\d*)([AB])/g;

/** Neither a branch's label nor a log file sees what is written to it. */
export class PromptScreen {
  readonly stream: Writable;
  /** Written again, it brings the prompt back. */
  private transcript = '';
  /** How far the cursor is below the prompt's first line. */
  private depth = 0;
  private isShown = false;
  private drawnAt = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly terminal: Terminal) {
    const write = (chunk: Buffer, _: unknown, done: () => void): void => {
      this.draw(mask(chunk.toString()));
      done();
    };
    const {columns, rows} = terminal.size;
    this.stream = Object.assign(new Writable({write}), {isTTY: true, columns: columns || 80, rows: rows || 24});
    screen.makeWay = (stream) => void (isTerminal(stream) && this.erase());
    relayCtrlC()(`undo ${SHOW_CURSOR}`);
  }

  close(): void {
    if (this.timer) this.draw('');
    screen.makeWay = undefined;
    relayCtrlC()('undo ');
  }

  private draw(text: string): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.terminal.write(this.isShown ? text : toFreshLine(this.terminal.size.columns) + this.transcript + text);
    [this.isShown, this.drawnAt] = [true, now()];
    this.transcript += text;
    for (const [, count, direction] of text.matchAll(VERTICAL_MOVE))
      this.depth += Number(count || 1) * (direction === 'A' ? -1 : 1);
  }

  private erase(): void {
    if (this.isShown) this.terminal.write(`\r${this.depth > 0 ? `\x1b[${this.depth}A` : ''}\x1b[J`);
    this.isShown = false;
    this.timer ??= setTimeout(() => this.draw(''), Math.max(0, this.drawnAt + REDRAW_MS - now()));
  }
}
