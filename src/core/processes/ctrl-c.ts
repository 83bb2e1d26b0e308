import {interruption} from '../lifetime/signals';
import {now} from '../clock';
import {isInForeground} from './table';
import {GRACE_MS} from './tree';

/** Whether a command that started at this time is still within its time to tidy up after Ctrl-C. */
export function hasSeenCtrlC(startedAt = -Infinity): boolean {
  return interruption.time > Math.max(startedAt, now() - GRACE_MS) && isInForeground();
}
