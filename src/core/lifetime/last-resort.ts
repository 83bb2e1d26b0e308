// A script that loops without end never gets to its signal listeners, and Ctrl-C would do nothing. So on a terminal a
// shell hears Ctrl-C too. If the runner has not answered the first for a second or two, a later one kills it.
import type {Socket} from 'node:net';
import {isTerminal} from '../output/console';
import {IS_WINDOWS} from '../../platform';
import {startSleeper} from '../processes/sleeper';

const SCRIPT = `PATH=/usr/bin:/bin:$PATH
trap 'woken=1; now=$(date +%s); [ $((now - \${since:=$now})) -lt 2 ] || kill -KILL $PPID' INT
while woken=; read -r _ && since= || [ "$woken" ]; do :; done`;

let sleeper: Socket | null = null;

/** @param own The runner's listener. Where the script has one too, that decides. */
export function startLastResort(own: unknown): void {
  if (IS_WINDOWS || process.listenerCount('SIGINT') > 1 || !(isTerminal('stdin') || isTerminal('stderr'))) return;
  sleeper = startSleeper([SCRIPT], ['ignore', 'ignore'], false);
  process.on('newListener', (event, listener) => event === 'SIGINT' && listener !== own && sleeper?.destroy());
}

export function answerCtrlC(): void {
  if (sleeper?.writable) sleeper.write('\n');
}
