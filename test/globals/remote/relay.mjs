// A network between the client and a test's own server, which the test can break.
import {once} from 'node:events';
import net from 'node:net';

/** Returns the machine as it is reached through the relay. */
export async function behindRelay(context, machine) {
  const links = new Set();
  const relay = {attempts: 0, isSilent: false, mostBytes: Infinity};
  const server = net.createServer((near) => {
    relay.attempts++;
    const far = relay.isSilent ? undefined : net.connect(machine.port, '127.0.0.1');
    const link = {cut: () => [near, far].forEach((socket) => socket?.destroy())};
    links.add(link);
    let carried = 0;
    const carry = (bytes, to) => ((carried += bytes.length) > relay.mostBytes ? link.cut() : to?.write(bytes));
    near.on('data', (bytes) => (link.isForgotten ? link.cut() : carry(bytes, far)));
    far?.on('data', (bytes) => link.isForgotten || carry(bytes, near));
    for (const socket of [near, far]) socket?.on('error', link.cut).on('close', link.cut);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  relay.cut = () => links.forEach((link) => link.cut());
  /** As a router does with idle connections: nothing shows until the client sends something. */
  relay.forget = () => links.forEach((link) => (link.isForgotten = true));
  context.after(() => (server.close(), relay.cut()));

  const {port} = server.address();
  const hostKey = machine.folder.read('host_key.pub');
  machine.folder.write({known_hosts: `${machine.folder.read('known_hosts')}[127.0.0.1]:${port} ${hostKey}`});
  return {...machine, relay, connect: (options = '') => machine.connect(`port: ${port}, ${options}`)};
}
