// Lists the processes that are alive: from /proc on Linux, and from `ps` elsewhere.
import {spawnSync} from 'node:child_process';
import {readdirSync, readFileSync} from 'node:fs';
import {HAS_PROC} from '../../platform';
import {now} from '../../steps/clock';
import {SYSTEM_ENV} from '../spawn/pipes';

export interface Entry {
  pid: number;
  parent: number;
  /** With the id, it tells a process from a later one that reuses the id. */
  start: string;
  environment: string;
  ignoresInterrupt: boolean;
}

/** The positions in /proc/…/stat, counted from after the name. */
const [STATE, PARENT, GROUP, TERMINAL_GROUP, START, IGNORED] = [0, 1, 2, 5, 19, 30];
const SIGINT_BIT = 2;

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    // It has just ended, or is another user's.
    return '';
  }
}

function statOf(pid: string): string[] {
  const stat = readProc(`${pid}/stat`);
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

export function listFromProc(): Entry[] {
  return readdirSync('/proc').flatMap((pid) => {
    const stat = /^\d/.test(pid) ? statOf(pid) : [];
    if (!stat[START] || /[ZX]/.test(stat[STATE]!)) return [];
    const ignoresInterrupt = (Number(stat[IGNORED]) & SIGINT_BIT) !== 0;
    return {
      pid: Number(pid),
      parent: Number(stat[PARENT]),
      start: stat[START],
      environment: readProc(`${pid}/environ`),
      ignoresInterrupt,
    };
  });
}

export function listFromPs(): Entry[] {
  const columns = ['pid', 'ppid', 'stat', 'lstart', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const {stdout} = spawnSync('ps', ['axeww', ...columns], {env: SYSTEM_ENV, encoding: 'latin1', maxBuffer: Infinity});
  const rows = (stdout ?? '').matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(\w+ +\w+ +\d+ [\d:]+ \d+) (.*)$/gm);
  return [...rows].map(([, pid, parent, start = '', environment = '']) => {
    return {pid: Number(pid), parent: Number(parent), start, environment, ignoresInterrupt: false};
  });
}

const MOST_AGE_MS = 50;
let last = {takenAt: -Infinity, entries: [] as Entry[]};

/** Hundreds of commands that end together share one list. @param since On the clock of `now()`. */
export function listProcesses(since: number): Entry[] {
  const takenAt = now();
  if (last.takenAt < Math.max(since, takenAt - MOST_AGE_MS))
    last = {takenAt, entries: HAS_PROC ? listFromProc() : listFromPs()};
  return last.entries;
}

/** Whether Ctrl-C on a terminal reaches this process, and so its commands too. */
export function isInForeground(): boolean {
  if (!HAS_PROC) return [0, 1, 2].some(process.getBuiltinModule('node:tty').isatty);
  const stat = statOf('self');
  return stat[GROUP] === stat[TERMINAL_GROUP];
}
