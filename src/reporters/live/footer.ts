// Draws rows at the foot of the terminal. They lie outside its scroll region, and the cursor always goes back to where it
// was, so that any program can write meanwhile: neither side overwrites the other.
import {screen, writeControls} from '../../core/output/console';
import {relayCtrlC} from '../../core/processes/guard';

const [SAVE_CURSOR, RESTORE_CURSOR] = ['\x1b7', '\x1b8'];
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h'];
/** Keeps the column, and scrolls at the bottom. */
const LINE_DOWN = '\x1bD';
const TO_LAST_LINE = '\x1b[9999;1H';

const up = (lines: number): string => (lines > 0 ? `\x1b[${lines}A` : '');
/** Setting the scroll region moves the cursor. */
const inPlace = (controls: string): string => `${SAVE_CURSOR}${controls}${RESTORE_CURSOR}`;

const SCROLL_ALL = inPlace('\x1b[r');
/** All that is below the cursor's line goes, because a resize may have moved the rows. */
const REMOVE = `${SCROLL_ALL}${LINE_DOWN}${inPlace('\x1b[0m\r\x1b[J')}${up(1)}`;

export class Footer {
  private shown = 0;
  private hasLeftRows = false;

  /** Each frame sets everything up again, since Ctrl-Z or another program may have undone it. */
  draw(rows: string[], height: number): void {
    const removal = rows.length < this.shown || this.hasLeftRows ? REMOVE : SCROLL_ALL;
    const room = LINE_DOWN.repeat(rows.length) + up(rows.length);
    const region = height > 0 ? `\x1b[1;${height - rows.length}r` : '';
    const lines = rows.map((row, index) => `${TO_LAST_LINE}${up(rows.length - 1 - index)}${row}\x1b[K`);
    // If the runner is stopped or killed, the guard gives the terminal back.
    if (this.shown === 0) relayCtrlC()(`undo ${REMOVE}`);
    // A terminal that does not tell its height can have no region, so the rows make way for each write.
    if (height === 0) screen.makeWay = () => this.remove();
    [this.shown, this.hasLeftRows] = [rows.length, false];
    writeControls(`${removal}${room}${inPlace(`${region}\x1b[0m${NO_WRAP}${lines.join('')}${WRAP}`)}`);
  }

  remove(): void {
    this.giveBack(REMOVE);
  }

  /** Erases nothing, for the screen may be an editor's by now. */
  abandon(): void {
    this.hasLeftRows ||= this.shown > 0;
    this.giveBack(SCROLL_ALL);
  }

  removeAbandoned(): void {
    if (this.hasLeftRows) writeControls(REMOVE);
    this.hasLeftRows = false;
  }

  private giveBack(controls: string): void {
    if (this.shown === 0) return;
    this.shown = 0;
    screen.makeWay = undefined;
    writeControls(controls);
    relayCtrlC()('undo ');
  }
}
