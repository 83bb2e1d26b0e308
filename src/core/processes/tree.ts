// Ends all that a command has started. Commands share the runner's process group, to keep the terminal, so a tree is
// found by descent and by a mark in the environment, which outlasts a parent.
import {spawnSync} from 'node:child_process';
import {IS_WINDOWS} from '../../platform';
import {uniqueName} from '../scratch';
import {now} from '../clock';
import type {Operation} from '../operation';
import {listProcesses, type Entry} from './table';
import {nextId} from '../run';
import {findOnWindows, systemFolder} from './windows/find';

export const MARK_VARIABLE = 'TOOLING_MARKS';
export const GRACE_MS = 5000;

export interface Tree {
  mark: string;
  /** The command's own process, while it is known to be running. */
  pid?: number;
}

const RUN = uniqueName();

export function newMark(): string {
  return `${RUN}-${nextId()}-`;
}

/** The marks of outer runners stay, so that they find these processes too. */
export function marked(env: NodeJS.ProcessEnv, mark: string): NodeJS.ProcessEnv {
  env[MARK_VARIABLE] = `${process.env[MARK_VARIABLE] ?? ''}${mark}`;
  return env;
}

/** Returns false if the process has just ended, or runs as another user. */
export function sendSignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** Windows cannot ask a process to end, but it can find its tree. */
function killOnWindows(pid: number, warn: EndOptions['warn']): void {
  const {env} = process;
  const taskkill = findOnWindows('taskkill.exe', `${env.PATH};${systemFolder(env)}`, '/', env);
  const flags = ['/pid', String(pid), '/t', '/f'];
  if (taskkill && spawnSync(taskkill, flags, {stdio: 'ignore', timeout: GRACE_MS}).status === 0) return;
  if (sendSignal(pid, 'SIGKILL'))
    warn?.('taskkill failed, so only the command itself was ended. What it has started may still be running.');
}

function askToEnd(pid: number, signal: NodeJS.Signals, warn: EndOptions['warn']): void {
  if (IS_WINDOWS) return killOnWindows(pid, warn);
  sendSignal(pid, signal);
  sendSignal(pid, 'SIGCONT');
}

/** With no list of processes, only the command's own is known. */
function ownProcessOf({pid}: Tree): Entry[] {
  return pid && sendSignal(pid, 0)
    ? [{pid, parent: process.pid, start: '', environment: '', ignoresInterrupt: false}]
    : [];
}

const identityOf = ({pid, start}: Entry): string => `${pid} ${start}`;

/** Returns a function that lists the tree's living members, parents first. It remembers those it has seen. */
function watcherOf(tree: Tree, startedAt: number): () => Entry[] {
  const seen = new Set<string>();
  let since = startedAt;
  return () => {
    const all = listProcesses(since);
    since = now();
    if (all.length === 0) return ownProcessOf(tree);
    const isMember = (entry: Entry): boolean =>
      entry.pid === tree.pid || seen.has(identityOf(entry)) || entry.environment.includes(tree.mark);
    const members = new Set(all.filter((entry) => entry.pid !== process.pid && isMember(entry)));
    for (const member of members) {
      seen.add(identityOf(member));
      for (const entry of all) if (entry.parent === member.pid) members.add(entry);
    }
    return [...members];
  };
}

export interface EndOptions {
  signal: NodeJS.Signals;
  /** The terminal has sent Ctrl-C to the tree already, so it first gets time to end by itself. */
  isInterrupted?: boolean;
  /** Any list of processes taken after this has the command in it. */
  startedAt: number;
  nap(milliseconds: number): Operation<void>;
  warn?(message: string): void;
}

export function* endTree(tree: Tree, {signal, isInterrupted, startedAt, nap, warn}: EndOptions): Operation<void> {
  const list = watcherOf(tree, startedAt);
  let members = list();

  function* during(limit: number, goesOn: () => boolean, act?: () => void): Operation<void> {
    const end = now() + limit;
    for (let pause = 2; goesOn() && now() < end; pause = Math.min(pause * 2, 100)) {
      act?.();
      yield* nap(pause);
      members = list();
    }
  }

  // A shell's background commands ignore Ctrl-C, and would only sit the time out.
  if (isInterrupted) yield* during(GRACE_MS, () => members.some((member) => !member.ignoresInterrupt));
  const told = new Set<number>();
  const isAlive = (): boolean => members.length > 0;
  yield* during(GRACE_MS, isAlive, () => {
    // What a process starts after the signal is its own tidying up.
    const untold = members.filter(({pid, parent}) => !told.has(pid) && !told.has(parent));
    for (const {pid} of members) told.add(pid);
    for (const {pid} of untold) askToEnd(pid, signal, warn);
  });
  yield* during(1000, isAlive, () => members.forEach(({pid}) => sendSignal(pid, 'SIGKILL')));
}
