// The shared connections to one destination. They are OpenSSH's own control masters.
import {existsSync, mkdirSync} from 'node:fs';
import {basename, isAbsolute, join} from 'node:path';
import {absolutePath} from '../../../core/scopes/directory';
import {Turns} from '../../../core/scopes/turns';
import {atEnd} from '../../../core/run';
import {reap, type Guarded} from '../../../core/processes/reap';
import {unguard, guard} from '../../../core/processes/guard';
import {runTool} from '../../../core/processes/tool';
import {scratchPath} from '../../../core/scratch';
import type {Operation} from '../../../core/operation';
import {lastWords, unreachable} from '../faults';
import {literal} from './paths';

/** A server allows ten sessions on a connection by default. Some are left for those that are still closing. */
const SEATS = 8;
/** The path of a socket has at most 104 bytes, and ssh adds 17 to it while it starts. */
const LONGEST_FOLDER = 80;

/** The ports that the configuration forwards can be taken only once. */
const NO_FORWARDS = ['-o', 'ClearAllForwardings=yes'];

interface Master {
  socket: string;
  seated: number;
  /** The user has opened it, and it is not this run's to close. */
  isBorrowed?: boolean;
  hasForwards: boolean;
}

export interface Seat {
  flags: string[];
  release(): void;
}

const guardedItems: Guarded[] = [];

function controlArgs(socket: string, order: 'check' | 'exit'): string[] {
  return ['-F', '/dev/null', '-S', literal(socket), '-O', order, 'master'];
}

/** Makes the folder of a socket, and sees to it that the master ends with the run, however that ends. */
function newSocket(): string {
  const scratch = scratchPath();
  const suitsSsh = isAbsolute(scratch) && Buffer.byteLength(scratch) <= LONGEST_FOLDER && !/[%$\s]/.test(scratch);
  const folder = suitsSsh ? scratch : join('/tmp', basename(scratch));
  mkdirSync(folder, {mode: 0o700});
  const socket = join(folder, 's');
  const guarded = {
    stopCommand: {file: 'ssh', args: controlArgs(socket, 'exit')},
    leftover: folder,
  };
  if (guardedItems.push(guarded) === 1) atEnd(closeAll);
  guard(guarded);
  return socket;
}

function closeAll(): void {
  reap(guardedItems);
  for (const guarded of guardedItems.splice(0)) unguard(guarded);
}

export class Connections {
  private readonly masters: Master[] = [];
  /** A server drops new connections while too many are logging in, and a user can answer one prompt at a time. */
  private readonly turns = new Turns();
  private refusal: {cause: string} | undefined;
  private hasAskedForMaster = false;

  constructor(
    private readonly destination: string,
    private readonly flags: string[],
  ) {}

  /** Returns how to take a seat. Those who were queueing when an attempt to connect failed do not each repeat it. */
  joinQueue(): () => Operation<Seat> {
    const {refusal} = this;
    return () => this.turns.take(this.findSeat(refusal));
  }

  private *findSeat(knownRefusal: Connections['refusal']): Operation<Seat> {
    if (!this.hasAskedForMaster) yield* this.borrowMaster();
    // A master that has lost its connection removes its socket.
    const open = this.masters.filter(({socket}) => existsSync(socket));
    const borrowed = open.find(({isBorrowed}) => isBorrowed);
    const hasFailed = this.refusal !== (borrowed ? undefined : knownRefusal);
    let master = open.find(({seated}) => seated < SEATS);
    if (!master && !hasFailed) master = yield* this.startMaster(!open.some(({hasForwards}) => hasForwards));
    // After a one-time code there may be no second login, but the server may have room in the first.
    const taken = master ?? borrowed;
    if (!taken) throw unreachable(this.destination, this.refusal!.cause);
    taken.seated++;
    // A client writes to the same stderr as its command.
    const flags = ['-S', literal(taken.socket), '-o', 'ControlMaster=no', '-o', 'LogLevel=ERROR', ...NO_FORWARDS];
    return {flags, release: () => void taken.seated--};
  }

  /** Takes on the master that the configuration names, if that is running. */
  private *borrowMaster(): Operation<void> {
    const {stdout} = yield* runTool(['ssh', ...this.flags, '-G', '--', this.destination]);
    const socket = /^controlpath (.+)/m.exec(stdout)?.[1];
    const path = socket && absolutePath(socket);
    if (path && existsSync(path) && (yield* runTool(['ssh', ...controlArgs(path, 'check')])).ok)
      this.masters.push({socket: path, seated: 0, isBorrowed: true, hasForwards: true});
    this.hasAskedForMaster = true;
  }

  /** Returns nothing if it is refused. */
  private *startMaster(hasForwards: boolean): Operation<Master | undefined> {
    const master = {socket: newSocket(), seated: 0, hasForwards};
    const sharing = ['-S', master.socket, '-o', 'ControlMaster=yes', '-o', 'ControlPersist=10m', '-f', '-N'];
    // What it says is shown only if it fails, and then it must say why.
    const flags = [...this.flags, ...sharing, '-o', 'LogLevel=INFO', ...(hasForwards ? [] : NO_FORWARDS)];
    const {ok, code, signal, stderr} = yield* runTool(['ssh', ...flags, '--', this.destination]);
    if (ok) this.masters.push(master);
    else this.refusal = {cause: lastWords(stderr, {code, signal})};
    return ok ? master : undefined;
  }
}
