// The guard is a shell that does what the runner cannot: it ends the commands of a runner that has died without
// warning, it ends a runner that is too busy to hear Ctrl-C, and it gives the terminal back when the runner is killed or
// stopped. It sleeps until the runner's end of a pipe closes.
import {writeSync} from 'node:fs';
import type {Socket} from 'node:net';
import {join} from 'node:path';
import {BUILD_FOLDER, IS_WINDOWS} from '../../platform';
import {now} from '../clock';
import {once} from '../once';
import {DESCRIPTORS, isTerminal} from '../output/console';
import {atSuddenExit, runState} from '../run';
import {openScratchFile} from '../scratch';
import {quietly} from '../quietly';
import {guardEnvironment, reap, type Guarded} from './reap';
import {isInForeground} from './table';
import {GRACE_MS} from './tree';

/**
 * What the guard does if Ctrl-C comes again, when the runner has not answered the last for a second or two. After `undo`
 * comes what it writes to the terminal at Ctrl-Z and at the runner's death.
 */
export type Order = 'kill' | 'spare' | `undo ${string}`;

/** The order to kill or to spare is also an answer. After an unanswered Ctrl-C, commands get their time to tidy up. */
const GUARD = `trap "" INT HUP TERM QUIT
undo=
while read -r word rest; do
  case $word in
    undo) undo=$rest; continue;;
    ctrl-z) printf %s "$undo"; continue;;
    kill|spare) order=$word since=; continue;;
  esac
  now=$(PATH=/usr/bin:/bin:$PATH date +%s)
  [ $((now - \${since:=$now})) -lt 2 ] || [ "$order" != kill ] || kill -KILL $PPID
done
printf %s "$undo"
read -r list <&3 && [ "$list" != "[]" ] && exec "$0" "$1" "$since" >&2`;

/**
 * The guard is out of the process group, or a SIGKILL to the group would end it too. So a terminal's keys reach it
 * through this. Orders come the same way, so that no answer overtakes the Ctrl-C that it answers.
 */
const RELAY = `trap 'echo ctrl-c; woken=1' INT; trap 'echo ctrl-z; woken=1' TSTP
while woken=; read -r word && echo "$word" || [ "$woken" ]; do :; done`;

/** With the JSON of each, since the list is written at every change. */
const guarded = new Map<Guarded, string>();

/** Returns the runner's end of the shell's stdin. */
function startShell(args: string[], outputs: Array<Socket | number | 'ignore'>, detached: boolean): Socket | undefined {
  const env = guardEnvironment();
  const {spawn} = process.getBuiltinModule('node:child_process');
  const shell = spawn('/bin/sh', ['-c', ...args], {stdio: ['pipe', ...outputs], cwd: '/', env, detached});
  shell.on('error', () => {}).unref();
  return (shell.stdin as Socket | null)?.on('error', () => {}).unref();
}

const theGuard = once((): {list?: number; pipe?: Socket} => {
  atSuddenExit(() => {
    const commands = [...guarded.keys()].filter(({tree}) => tree);
    reap(commands, hasSeenCtrlC());
    commands.forEach(unguard);
  });
  // Windows ends a process's children with it.
  if (IS_WINDOWS) return {};
  // Commands must run even where nothing can be written.
  const list = quietly(openScratchFile);
  const args = [GUARD, process.execPath, join(BUILD_FOLDER, 'reaper.js')];
  const terminal = isTerminal('stderr') ? DESCRIPTORS.stderr : 'ignore';
  return {list, pipe: quietly(() => startShell(args, [terminal, 'ignore', list ?? 'ignore'], true))};
});

/** From now on the guard hears Ctrl-C. Returns how to give it an order. */
export const relayCtrlC = once((): ((order: Order) => void) => {
  const {pipe} = theGuard();
  const relay = pipe && quietly(() => startShell([RELAY], [pipe, 'ignore'], false));
  return (order) => void (relay?.writable && relay.write(`${order}\n`));
});

function publish(): void {
  const {list} = theGuard();
  // Only the first line counts, so what a longer list has left behind does no harm.
  if (list !== undefined) quietly(() => writeSync(list, `[${[...guarded.values()].join()}]\n`, 0));
}

/** Call it again when the item has changed. */
export function guard(item: Guarded): void {
  guarded.set(item, JSON.stringify(item));
  publish();
}

export function unguard(item: Guarded): void {
  if (guarded.delete(item)) publish();
}

/** Whether a command that started at this time is still within its time to tidy up after Ctrl-C. */
export function hasSeenCtrlC(startedAt = -Infinity): boolean {
  return runState.host.signals.interruptedAt > Math.max(startedAt, now() - GRACE_MS) && isInForeground();
}
