// The shared connections to one destination. They are OpenSSH's own control masters.
import {existsSync, mkdirSync} from 'node:fs';
import {basename, join} from 'node:path';
import {ConnectionError} from '../errors/types';
import {Turns} from '../flow/turns';
import {atEnd} from '../lifetime/ending';
import {reap, type Charge} from '../processes/ending/reap';
import {discharge, entrust} from '../processes/ending/watchdog';
import {runTool} from '../processes/tool';
import {scratchPath} from '../scratch';
import type {Task} from '../steps/task';
import {lastWords} from './transport';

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

const charges: Charge[] = [];

/** Makes the folder of a socket, and sees to it that the master ends with the run, however that ends. */
function newSocket(): string {
  const scratch = scratchPath();
  const folder =
    Buffer.byteLength(scratch) > LONGEST_FOLDER || /[%$\s]/.test(scratch) ? join('/tmp', basename(scratch)) : scratch;
  mkdirSync(folder, {mode: 0o700});
  const socket = join(folder, 's');
  const charge = {chore: {file: 'ssh', args: ['-F', 'none', '-S', socket, '-O', 'exit', 'master']}, leftover: folder};
  if (charges.push(charge) === 1) atEnd(closeAll);
  entrust(charge);
  return socket;
}

function closeAll(): void {
  reap(charges);
  for (const charge of charges.splice(0)) discharge(charge);
}

export class Pool {
  private readonly masters: Master[] = [];
  /** A server drops new connections while too many are logging in, and a user can answer one prompt at a time. */
  private readonly turns = new Turns();
  private refusal: {message: string} | undefined;

  constructor(
    private readonly destination: string,
    private readonly flags: string[],
  ) {}

  takeSeat(): Task<Seat> {
    return this.turns.take(this.findSeat(this.refusal));
  }

  private *findSeat(knownRefusal: Pool['refusal']): Task<Seat> {
    // A master that has lost its connection removes its socket.
    let master = this.masters.find(({socket, seated}) => seated < SEATS && existsSync(socket));
    // Those who waited for an attempt that failed do not each repeat it.
    if (!master && this.refusal !== knownRefusal) throw new ConnectionError(this.refusal!.message);
    master ??= yield* this.startMaster();
    master.seated++;
    return {flags: ['-S', master.socket, '-o', 'ControlMaster=no'], release: () => void master.seated--};
  }

  private *startMaster(): Task<Master> {
    const master = {socket: newSocket(), seated: 0};
    const sharing = ['-S', master.socket, '-o', 'ControlMaster=yes', '-o', 'ControlPersist=10m', '-f', '-N'];
    const {ok, code, stderr} = yield* runTool(['ssh', ...this.flags, ...sharing, '--', this.destination]);
    if (!ok) {
      this.refusal = {message: `Cannot reach ${this.destination}: ${lastWords(stderr, code)}`};
      throw new ConnectionError(this.refusal.message);
    }
    this.masters.push(master);
    return master;
  }
}
