// Lists the processes that are alive: from /proc on Linux, and from `ps` elsewhere.
import {spawnSync} from 'node:child_process';
import {readdirSync, readFileSync} from 'node:fs';
import {HAS_PROC, IS_WINDOWS} from '../../platform';
import {blockFor, now} from '../clock';
import {quietly} from '../quietly';
import {SYSTEM_ENV} from './pipes';

export interface Entry {
  pid: number;
  parent: number;
  /** With the id, it tells a process from a later one that reuses the id. */
  start: string;
  environment: string;
  ignoresInterrupt: boolean;
}

/** The positions in /proc/…/stat, counted from after the name. */
const [STATE, PARENT, GROUP, TERMINAL_GROUP, START, SIZE, IGNORED, ENVIRONMENT_END] = [0, 1, 2, 5, 19, 20, 30, 48];
const SIGINT_BIT = 2;
const MOST_TRIES = 20;

/** Gives nothing for a process that has just ended, or is another user's. */
function readProc(path: string): string | undefined {
  return quietly(() => readFileSync(`/proc/${path}`, 'utf8'));
}

function statOf(pid: string): string[] {
  const stat = readProc(`${pid}/stat`) ?? '';
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

function environmentOf(pid: string): string {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const environment = readProc(`${pid}/environ`);
    if (environment !== '') return environment ?? '';
    // For a moment, a process that is starting another program has none.
    const stat = statOf(pid);
    if (stat[ENVIRONMENT_END] !== '0' || stat[SIZE] === '0') break;
    blockFor(1);
  }
  return readProc(`${pid}/environ`) ?? '';
}

function listFromProc(): Entry[] {
  const ownStart = Number(statOf('self')[START]);
  const entries: Entry[] = [];
  const listed = new Set<string>();
  // A process that ends while the list is read may have left a child that is not on it.
  for (let tries = 0, hasChanged = true; hasChanged && tries < MOST_TRIES; tries++) {
    hasChanged = false;
    for (const pid of readdirSync('/proc').filter((name) => /^\d/.test(name) && !listed.has(name))) {
      listed.add(pid);
      const stat = statOf(pid);
      const start = stat[START];
      // Nothing older than the runner, or than its guard, can be a command's.
      if (Number(start) < ownStart) continue;
      const isAlive = start !== undefined && !/[ZX]/.test(stat[STATE]!);
      const environment = isAlive ? environmentOf(pid) : '';
      hasChanged ||= environment === '';
      const ignoresInterrupt = (Number(stat[IGNORED]) & SIGINT_BIT) !== 0;
      if (isAlive) entries.push({pid: Number(pid), parent: Number(stat[PARENT]), start, environment, ignoresInterrupt});
    }
  }
  return entries;
}

function listFromPs(): Entry[] {
  const columns = ['pid', 'ppid', 'stat', 'lstart', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const {stdout} = spawnSync('ps', ['axeww', ...columns], {env: SYSTEM_ENV, encoding: 'latin1', maxBuffer: Infinity});
  const rows = (stdout ?? '').matchAll(/^ *(\d+) +(\d+) +[^Z ]\S* +(\w+ +\w+ +\d+ [\d:]+ \d+) (.*)$/gm);
  return [...rows].map(([, pid, parent, start = '', environment = '']) => {
    return {pid: Number(pid), parent: Number(parent), start, environment, ignoresInterrupt: false};
  });
}

function listAll(): Entry[] {
  if (IS_WINDOWS) return [];
  if (!HAS_PROC) return listFromPs();
  // The /proc of another namespace has other processes under these ids.
  return readProc('self/stat')?.startsWith(`${process.pid} `) ? listFromProc() : [];
}

const MOST_AGE_MS = 50;
const last = {takenAt: -Infinity, entries: [] as Entry[]};

/**
 * Empty where the system gives no list. Hundreds of commands that end together share one.
 * @param since On the clock of `now()`.
 */
export function listProcesses(since: number): Entry[] {
  const takenAt = now();
  if (last.takenAt < Math.max(since, takenAt - MOST_AGE_MS)) Object.assign(last, {takenAt, entries: listAll()});
  return last.entries;
}

/** Whether Ctrl-C on a terminal reaches this process, and so its commands too. */
export function isInForeground(): boolean {
  if (!HAS_PROC) return [0, 1, 2].some(process.getBuiltinModule('node:tty').isatty);
  const stat = statOf('self');
  return stat[GROUP] !== undefined && stat[GROUP] === stat[TERMINAL_GROUP];
}
