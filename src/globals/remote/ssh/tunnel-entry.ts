// The entry of the process behind an ssh tunnel. It gives each connection to a command of its own, `ssh -W`.
// A forward with -L would belong to the shared master, and its connections could not be closed with the tunnel.
import {spawn} from 'node:child_process';
import {createServer, type AddressInfo} from 'node:net';

const [file, ...args] = process.argv.slice(2);

const server = createServer({allowHalfOpen: true, noDelay: true}, (socket) => {
  const client = spawn(file!, args, {stdio: ['pipe', 'pipe', 'ignore']});
  client.on('error', () => socket.destroy());
  if (client.pid === undefined) return;
  socket.on('error', () => {}).on('close', (hasFailed) => hasFailed && client.kill());
  // What the other end still sends must be read, or the socket would never close.
  socket
    .pipe(client.stdin)
    .on('error', () => {})
    .on('close', () => socket.resume());
  client.stdout.pipe(socket);
});

// These are the words of `kubectl port-forward`.
server.listen(0, '127.0.0.1', () => console.log(`Forwarding from 127.0.0.1:${(server.address() as AddressInfo).port}`));
