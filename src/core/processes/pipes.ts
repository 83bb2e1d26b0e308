import {execFileSync, spawn} from 'node:child_process';
import {closeSync, constants, openSync, rmSync} from 'node:fs';
import {Socket} from 'node:net';
import type {StreamName} from '../output/console';
import {IS_WINDOWS} from '../../platform';
import {scratchPath} from '../scratch';

/** For the small system tools that the runner itself needs, whatever the script has done to `PATH`. */
export const SYSTEM_ENV = {PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}`};

interface Fifos {
  readEnds: Partial<Record<StreamName, Socket>>;
  writeEnds: Partial<Record<StreamName, number>>;
  closeWriteEnds(): void;
}

/** Makes true pipes, which Node has no call for. */
export function openFifos(streams: StreamName[]): Fifos {
  const fifos: Fifos = {
    readEnds: {},
    writeEnds: {},
    closeWriteEnds: () => Object.values(fifos.writeEnds).forEach((end) => closeSync(end)),
  };
  const paths = streams.map(scratchPath);
  // Without `stdio` Node writes to `process.stderr`, which on the worker keeps the run from ever ending.
  if (paths.length > 0) execFileSync('mkfifo', ['-m', '600', ...paths], {env: SYSTEM_ENV, stdio: 'pipe'});
  paths.forEach((path, index) => {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    fifos.writeEnds[streams[index]!] = openSync(path, constants.O_WRONLY);
    fifos.readEnds[streams[index]!] = new Socket({fd, readable: true, writable: false});
    rmSync(path);
  });
  return fifos;
}

/**
 * A daemon still holds this pipe, and would die of SIGPIPE once the runner is gone. So the pipe goes to a process
 * that relays it while the runner lives, and empties it afterwards.
 */
export function relayForDaemon(pipe: Socket, output: (bytes: Buffer) => void): void {
  if (IS_WINDOWS) return void pipe.unref();
  const script = 'trap "" INT HUP; cat; exec cat >/dev/null';
  const relay = spawn('/bin/sh', ['-c', script], {stdio: [pipe, 'pipe', 'ignore'], env: SYSTEM_ENV, cwd: '/'});
  relay.on('error', () => {}).unref();
  (relay.stdout as Socket | null)?.on('data', output).unref();
  pipe.destroy();
}
