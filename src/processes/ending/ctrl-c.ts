import {interruption} from '../../flow/signals';
import {now} from '../../steps/clock';
import {isInForeground} from './table';
import {GRACE_MS} from './tree';

/** Whether a command that started at this time is still within its time to tidy up after Ctrl-C. */
export function hasSeenCtrlC(startedAt = -Infinity): boolean {
  return interruption.time > Math.max(startedAt, now() - GRACE_MS) && isInForeground();
}
