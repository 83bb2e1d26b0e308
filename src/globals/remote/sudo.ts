// With `sudo`, the whole far shell runs as that user. So it can enter the folder, write the copy, and end the command.
import {rule} from '../../core/errors/options';
import type {Transport} from './transport';

export interface SudoOption {
  /** Runs as root, or as this user. It never waits for a password. */
  sudo?: boolean | string;
}

export const SUDO = rule(
  'true, false or the name of a user',
  (value) => typeof value === 'boolean' || (typeof value === 'string' && /^(?!-)[^\0\s]+$/.test(value)),
);

export function withSudo(transport: Transport, {sudo}: SudoOption): Transport {
  if (!sudo) return transport;
  const launcher = ['sudo', '-n', '-H', '-u', sudo === true ? 'root' : sudo, '--'];
  return {...transport, connect: (canShareShell) => transport.connect(canShareShell, launcher)};
}
