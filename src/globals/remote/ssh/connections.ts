// The shared connections to one destination. They are OpenSSH's own control masters.
import {existsSync, mkdirSync} from 'node:fs';
import {basename, isAbsolute, join} from 'node:path';
import {Turns} from '../../../core/scopes/turns';
import {atEnd} from '../../../core/run';
import {reap, type Guarded} from '../../../core/processes/reap';
import {unguard, guard} from '../../../core/processes/guard';
import {runTool} from '../../../core/processes/tool';
import {scratchPath} from '../../../core/scratch';
import type {Operation} from '../../../core/operation';
import {lastWords, unreachable} from '../faults';

/** A server allows ten sessions on a connection by default. Some are left for those that are still closing. */
const SEATS = 8;
/** The path of a socket has at most 104 bytes, and ssh adds 17 to it while it starts. */
const LONGEST_FOLDER = 80;

interface Master {
  socket: string;
  seated: number;
}

export interface Seat {
  flags: string[];
  release(): void;
}

const guardedItems: Guarded[] = [];

/** Makes the folder of a socket, and sees to it that the master ends with the run, however that ends. */
function newSocket(): string {
  const scratch = scratchPath();
  const suitsSsh = isAbsolute(scratch) && Buffer.byteLength(scratch) <= LONGEST_FOLDER && !/[%$\s]/.test(scratch);
  const folder = suitsSsh ? scratch : join('/tmp', basename(scratch));
  mkdirSync(folder, {mode: 0o700});
  const socket = join(folder, 's');
  const guarded = {
    stopCommand: {file: 'ssh', args: ['-F', '/dev/null', '-S', socket, '-O', 'exit', 'master']},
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
    // A master that has lost its connection removes its socket.
    let master = this.masters.find(({socket, seated}) => seated < SEATS && existsSync(socket));
    if (!master && this.refusal !== knownRefusal) throw unreachable(this.destination, this.refusal!.cause);
    master ??= yield* this.startMaster();
    master.seated++;
    return {flags: ['-S', master.socket, '-o', 'ControlMaster=no'], release: () => void master.seated--};
  }

  private *startMaster(): Operation<Master> {
    const master = {socket: newSocket(), seated: 0};
    const sharing = ['-S', master.socket, '-o', 'ControlMaster=yes', '-o', 'ControlPersist=10m', '-f', '-N'];
    const {ok, code, signal, stderr} = yield* runTool(['ssh', ...this.flags, ...sharing, '--', this.destination]);
    if (!ok) {
      this.refusal = {cause: lastWords(stderr, {code, signal})};
      throw unreachable(this.destination, this.refusal.cause);
    }
    this.masters.push(master);
    return master;
  }
}
