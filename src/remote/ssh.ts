import {rule} from '../errors/options';
import {absolutePath, PATH} from '../files/directories';
import {IS_WINDOWS} from '../platform';
import {quoteWords} from '../processes/quoting/words';
import type {Task} from '../steps/task';
import {backEnd} from './runner';
import {poolFor} from './ssh-pool';
import type {Channel} from './transport';

export interface SshOptions {
  port?: number | string;
  /** The file of a private key. */
  identity?: string | URL;
  /** The file to read instead of ~/.ssh/config. */
  config?: string | URL;
}

const PORT = rule('a number from 1 to 65535', (port) => /^[1-9]\d*$/.test(String(port)) && Number(port) < 65536);

/** ssh itself expands a leading `~` in the name of a key. */
const fileFlag = (flag: string, file: string | URL | undefined): string[] =>
  file === undefined ? [] : [flag, typeof file === 'string' && /^(~|none$)/.test(file) ? file : absolutePath(file)];

export const ssh = backEnd<SshOptions>(
  {name: 'ssh', operand: 'destination', rules: {port: PORT, identity: PATH, config: PATH}},
  (destination, {port, identity, config}) => {
    const flags = [
      ...fileFlag('-F', config),
      ...fileFlag('-i', identity),
      ...(port ? ['-p', String(port)] : []),
      '-o',
      'RemoteCommand=none',
    ];
    return {
      name: destination,
      client: 'ssh',
      *connect(): Task<Channel> {
        // OpenSSH for Windows cannot share a connection.
        const seat = IS_WINDOWS ? undefined : yield* poolFor(destination, flags).takeSeat();
        return {
          argv: (far, hasTerminal) => [
            'ssh',
            ...flags,
            ...(seat?.flags ?? []),
            hasTerminal ? '-qt' : '-T',
            '--',
            destination,
            quoteWords(far),
          ],
          release: seat?.release,
        };
      },
    };
  },
);
