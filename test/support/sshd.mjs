// An OpenSSH server on loopback, with keys that are thrown away.
import {execFileSync, spawn} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import {setTimeout as sleep} from 'node:timers/promises';

const SSHD = '/usr/sbin/sshd';

export const hasSshd = fs.existsSync(SSHD);

export async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const {port} = server.address();
  await once(server.close(), 'close');
  return port;
}

/**
 * The file `config` names the server "box". Its home folder is empty, so no login file of this user runs.
 * `launcher` is a command that ends by replacing itself with its arguments.
 */
export async function startSshd(folder, settings = [], launcher = []) {
  const file = (name) => path.join(folder, name);
  fs.mkdirSync(file('home'), {recursive: true});
  if (process.getuid() === 0) fs.mkdirSync('/run/sshd', {recursive: true});
  for (const key of ['host_key', 'user_key'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', file(key)]);
  const port = await freePort();
  fs.writeFileSync(file('known_hosts'), `[127.0.0.1]:${port} ${fs.readFileSync(file('host_key.pub'))}`);
  const client = [
    'Host box',
    'HostName 127.0.0.1',
    `Port ${port}`,
    `IdentityFile ${file('user_key')}`,
    'IdentitiesOnly yes',
    `UserKnownHostsFile ${file('known_hosts')}`,
    'BatchMode yes',
  ];
  fs.writeFileSync(file('config'), `${client.join('\n')}\n`);
  const options = [
    `ListenAddress=127.0.0.1:${port}`,
    `AuthorizedKeysFile=${file('user_key.pub')}`,
    `PidFile=${file('pid')}`,
    `SetEnv=HOME=${file('home')}`,
    'StrictModes=no',
    ...settings,
  ];
  const args = [
    '-D',
    '-f',
    '/dev/null',
    '-E',
    file('log'),
    '-h',
    file('host_key'),
    ...options.flatMap((option) => ['-o', option]),
  ];
  const [program, ...words] = [...launcher, SSHD, ...args];
  const server = spawn(program, words, {stdio: 'ignore'});
  while (!fs.existsSync(file('pid'))) {
    if (server.exitCode !== null) throw new Error(`sshd did not start: ${fs.readFileSync(file('log'))}`);
    await sleep(10);
  }
  server.unref();
  return {port, pid: server.pid, config: file('config'), log: file('log'), stop: () => server.kill()};
}
