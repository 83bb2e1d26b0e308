// If the runner dies without warning, its commands still end. A shell sleeps until the runner's end of a pipe closes,
// and starts the reaper if a file that they share then lists anything.
import {writeSync} from 'node:fs';
import type {Socket} from 'node:net';
import {join} from 'node:path';
import {atSuddenExit} from '../lifetime/ending';
import {BUILD_FOLDER, IS_WINDOWS} from '../../platform';
import {openScratchFile} from '../scratch';
import {startSleeper} from './sleeper';
import {hasSeenCtrlC} from './ctrl-c';
import {reap, type Guarded} from './reap';
import {isInForeground} from './table';

const WATCHDOG =
  'trap "" INT HUP TERM QUIT; read -r cause; read -r guardedItems <&3; [ "$guardedItems" = "[]" ] || exec "$0" "$1" "$cause"';
/** With no newline, the watchdog reads on until the runner has died too. */
const WITNESS = 'trap "printf interrupted" INT; read -r _; :';

const guardedItems = new Set<Guarded>();
/** `null` where there is none. */
let watchdog: {list: number; pipe: Socket} | null | undefined;
let hasWitness = false;

function start(): typeof watchdog {
  atSuddenExit(() => {
    const commands = [...guardedItems].filter((guarded) => guarded.tree);
    reap(commands, hasSeenCtrlC());
    commands.forEach(unguard);
  });
  // Windows ends a process's children with it.
  if (IS_WINDOWS) return null;
  try {
    const list = openScratchFile();
    const args = [WATCHDOG, process.execPath, join(BUILD_FOLDER, 'reaper.js')];
    const pipe = startSleeper(args, ['ignore', 'ignore', list], true);
    return pipe && {list, pipe};
  } catch {
    // Commands must run even where nothing can be written.
    return null;
  }
}

function publish(): void {
  if (watchdog === undefined) watchdog = start();
  try {
    // Only the first line counts, so what a longer list has left behind does no harm.
    if (watchdog) writeSync(watchdog.list, `${JSON.stringify([...guardedItems])}\n`, 0);
  } catch {
    // Nor may a full disk stop them.
  }
}

/** A blocked runner dies of Ctrl-C at once. A witness on the terminal tells the watchdog to give commands their time. */
export function witnessCtrlC(): void {
  if (hasWitness || !watchdog) return;
  hasWitness = true;
  if (isInForeground()) startSleeper([WITNESS], [watchdog.pipe, 'ignore'], false);
}

/** Call it again when the guarded has changed. */
export function guard(guarded: Guarded): void {
  guardedItems.add(guarded);
  publish();
}

export function unguard(guarded: Guarded): void {
  if (guardedItems.delete(guarded)) publish();
}
