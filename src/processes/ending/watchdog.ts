// If the runner dies without warning, its commands still end. A shell sleeps until the runner's end of a pipe closes,
// and starts the reaper if a file that they share then lists anything.
import {spawn} from 'node:child_process';
import {writeSync} from 'node:fs';
import type {Socket} from 'node:net';
import {join} from 'node:path';
import {atSuddenExit} from '../../lifetime/ending';
import {BUILD_FOLDER, IS_WINDOWS} from '../../platform';
import {openScratchFile} from '../../scratch';
import {reap, type Charge} from './reap';

const SCRIPT = 'trap "" INT HUP TERM QUIT; read -r _; read -r charges <&3; [ "$charges" = "[]" ] || exec "$0" "$1"';

const charges = new Set<Charge>();
/** `null` where there is no watchdog. */
let list: number | null | undefined;

function start(): number | null {
  atSuddenExit(() => {
    reap([...charges].filter((charge) => charge.tree));
    for (const charge of charges) if (charge.tree) discharge(charge);
  });
  // Windows ends a process's children with it.
  if (IS_WINDOWS) return null;
  let file: number;
  try {
    file = openScratchFile();
  } catch {
    // Commands must run even where nothing can be written.
    return null;
  }
  const {NODE_OPTIONS: _, ...env} = process.env;
  const args = ['-c', SCRIPT, process.execPath, join(BUILD_FOLDER, 'reaper.js')];
  const watchdog = spawn('/bin/sh', args, {stdio: ['pipe', 'ignore', 'ignore', file], cwd: '/', env, detached: true});
  watchdog.on('error', () => {}).unref();
  (watchdog.stdin as Socket | null)?.unref();
  return file;
}

function publish(): void {
  if (list === undefined) list = start();
  // Only the first line counts, so what a longer list has left behind does no harm.
  if (list !== null) writeSync(list, `${JSON.stringify([...charges])}\n`, 0);
}

/** Call it again when the charge has changed. */
export function entrust(charge: Charge): void {
  charges.add(charge);
  publish();
}

export function discharge(charge: Charge): void {
  if (charges.delete(charge)) publish();
}
