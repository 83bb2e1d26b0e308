import {join} from 'node:path';
import {PATH} from '../../../core/scopes/directory';
import {BUILD_FOLDER, IS_WINDOWS} from '../../../platform';
import {quoteWords} from '../../commands/quoting/words';
import type {Operation} from '../../../core/operation';
import {backEnd} from '../runner';
import {Logins} from './logins';
import {configFlags, identityFlags} from './paths';
import {Connections, type Seat} from './connections';
import {PORT, type Channel, type Transport} from '../transport';
import type {Tunnels} from '../tunnel';

export interface SshOptions {
  port?: number | string;
  /** The file of a private key. */
  identity?: string | URL;
  /** The file to read instead of ~/.ssh/config. */
  config?: string | URL;
}

/** Runners for the same destination share its connections. */
const transports = new Map<string, Transport>();

export const ssh = backEnd<SshOptions, Tunnels>(
  {name: 'ssh', operand: 'destination', rules: {port: PORT, identity: PATH, config: PATH}},
  (destination, {port, identity, config}) => {
    const flags = [
      ...configFlags(config),
      ...identityFlags(identity),
      ...(port ? ['-p', String(port)] : []),
      '-o',
      'RemoteCommand=none',
    ];
    const key = JSON.stringify([destination, flags]);
    if (!transports.has(key)) transports.set(key, transportFor(destination, flags));
    return transports.get(key)!;
  },
);

function transportFor(destination: string, flags: string[]): Transport {
  // OpenSSH for Windows cannot share a connection.
  const connections = IS_WINDOWS ? undefined : new Connections(destination, flags);
  const loginsByLauncher = new Map<string, Logins>();
  const clientOn = (seat?: Seat): string[] => ['ssh', ...flags, ...(seat?.flags ?? ['-o', 'LogLevel=ERROR'])];
  function* open(launcher: string[], takeSeat?: () => Operation<Seat>): Operation<Channel> {
    const seat = takeSeat && (yield* takeSeat());
    return {
      argv: (far, hasTerminal) => [
        ...clientOn(seat),
        hasTerminal ? '-qt' : '-T',
        '--',
        destination,
        quoteWords([...launcher, ...far]),
      ],
      release: seat?.release,
    };
  }
  return {
    name: destination,
    client: 'ssh',
    connect(canShareShell, launcher = []) {
      const takeSeat = connections?.joinQueue();
      if (!canShareShell) return open(launcher, takeSeat);
      const key = launcher.join(' ');
      if (!loginsByLauncher.has(key)) loginsByLauncher.set(key, new Logins(destination));
      return loginsByLauncher.get(key)!.take(() => open(launcher, takeSeat));
    },
    *forward(port) {
      const seat = connections && (yield* connections.joinQueue()());
      // A server does not count forwarded connections as sessions.
      seat?.release();
      const client = [...clientOn(seat), '-W', `localhost:${port}`, '--', destination];
      return [process.execPath, join(BUILD_FOLDER, 'tunnel.js'), ...client];
    },
  };
}
