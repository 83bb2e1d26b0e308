import {rule} from '../../../core/errors/options';
import {PATH} from '../../../core/scopes/directory';
import {IS_WINDOWS} from '../../../platform';
import {quoteWords} from '../../commands/quoting/words';
import type {Operation} from '../../../core/operation';
import {backEnd} from '../runner';
import {Logins} from './logins';
import {configFlags, identityFlags} from './paths';
import {Connections, type Seat} from './connections';
import type {Channel, Transport} from '../transport';

export interface SshOptions {
  port?: number | string;
  /** The file of a private key. */
  identity?: string | URL;
  /** The file to read instead of ~/.ssh/config. */
  config?: string | URL;
}

const PORT = rule('a number from 1 to 65535', (port) => /^[1-9]\d*$/.test(String(port)) && Number(port) < 65536);

/** Runners for the same destination share its connections. */
const transports = new Map<string, Transport>();

export const ssh = backEnd<SshOptions>(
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
  const logins = new Logins(destination);
  function* open(takeSeat?: () => Operation<Seat>): Operation<Channel> {
    const seat = takeSeat && (yield* takeSeat());
    const common = ['ssh', ...flags, ...(seat?.flags ?? ['-o', 'LogLevel=ERROR'])];
    return {
      argv: (far, hasTerminal) => [...common, hasTerminal ? '-qt' : '-T', '--', destination, quoteWords(far)],
      release: seat?.release,
    };
  }
  return {
    name: destination,
    client: 'ssh',
    connect(canShareShell) {
      const takeSeat = connections?.joinQueue();
      return canShareShell ? logins.take(() => open(takeSeat)) : open(takeSeat);
    },
  };
}
