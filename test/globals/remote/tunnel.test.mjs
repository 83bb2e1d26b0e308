import assert from 'node:assert/strict';
import {createHash} from 'node:crypto';
import {once} from 'node:events';
import net from 'node:net';
import {describe, test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';
import {until} from '../../support/until.mjs';
import {runOn, SSHD, sshMachine} from './machines.mjs';

/** A far service. When its client has said all, it answers with the hash of that, and closes. */
async function hashService(t) {
  const server = net.createServer({allowHalfOpen: true}, (socket) => {
    socket.write('hello ');
    socket
      .on('error', () => {})
      .pipe(createHash('md5').setEncoding('hex'))
      .pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return server.address().port;
}

const md5 = (text) => createHash('md5').update(text).digest('hex');
const ASK = `const askAt = (port, text) => require('stream/consumers').text(require('net').connect(port, '127.0.0.1').end(text)).catch((error) => error.code);`;

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = net.connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });

describe('a tunnel through ssh', SSHD, () => {
  test('it carries many connections whole, on the one login, even while the script blocks', async (t) => {
    const [machine, far] = [await sshMachine(), await hashService(t)];
    const client = `net.connect(process.argv[1], '127.0.0.1').end('b').pipe(process.stdout)`;
    const run = await runOn(
      machine,
      `${ASK} const {port} = box.tunnel(${far});
      const answers = await Promise.all([...Array(12)].map(() => askAt(port, 'a'.repeat(1e6))));
      echo([...new Set(answers)].join());
      echo('x'.replace('x', () => sh.text([process.execPath, '-e', "${client}", port])));`,
    );
    assertPrinted(run, `hello ${md5('a'.repeat(1e6))}\nhello ${md5('b')}\n`);
    assert.equal(machine.connections(), 1);
  });

  test('it closes with its scope, and so do its connections', async (t) => {
    const run = await runOn(
      await sshMachine(),
      `${ASK} const {once} = require('events');
      let port, closed;
      within({}, async () => {
        ({port} = box.tunnel(${await hashService(t)}));
        const socket = require('net').connect(port, '127.0.0.1');
        closed = once(socket, 'close').catch(() => {});
        await once(socket, 'data');
      });
      await closed;
      echo(await askAt(port, ''));`,
    );
    assertPrinted(run, 'ECONNREFUSED\n');
  });

  test('it keeps no script alive, and outlives none', async (t) => {
    const [machine, far] = [await sshMachine(), await hashService(t)];
    for (const end of ['', `process.kill(process.pid, 'SIGKILL')`]) {
      const {stdout, stderr} = await runOn(machine, `echo(box.tunnel(${far}).port); ${end}`);
      assert.match(stdout + stderr, /^\d+\n$/);
      await until(async () => !(await isListening(Number(stdout))));
    }
  });

  test('a connection that the server refuses is closed, and a refused login is an error', async (t) => {
    const [machine, far] = [await sshMachine(['AllowTcpForwarding=no']), await hashService(t)];
    const refused = await runOn(machine, `${ASK} echo(await askAt(box.tunnel(${far}).port, ''));`);
    assert.match(refused.stdout, /^(ECONNRESET)?\n$/);
    machine.folder.write({known_hosts: ''});
    assertFailed(await runOn(machine, `box.tunnel(${far})`), 1, /Cannot reach box: Host key/);
  });
});

const withKubectl = (body, source, flags) =>
  runScript(source, {
    flags,
    files: {'bin/kubectl': `#!/bin/sh\necho "$*" >calls\n${body}\n`},
    env: {PATH: `bin:${process.env.PATH}`},
  });
const FORWARDING = `echo 'Forwarding from 127.0.0.1:4321 -> 80'`;

test('kube asks for a port-forward on loopback, and says if it has closed early', async () => {
  const source = `echo(kube('web', {context: 'x', namespace: 'n', container: 'c'}).tunnel(80));`;
  const run = await withKubectl(`${FORWARDING}; exec sleep 60`, source);
  assertPrinted(run, '{ port: 4321 }\n');
  assert.equal(run.project.read('calls'), 'port-forward --context x --namespace n --address 127.0.0.1 web :80\n');
  const lost = await withKubectl(
    `${FORWARDING}; echo $$ >pid; echo 'lost connection to pod' >&2; exit 1`,
    `kube('web').tunnel(80); sh('until [ -s pid ] && ! kill -0 $(cat pid) 2>&-; do sleep 0.05; done'); sleep(50);`,
  );
  assert.match(lost.stderr, /script\.js:1.*tunnel to web:80 closed early: lost connection to pod/s);
  assertFailed(await withKubectl('echo pod not found >&2; exit 1', source), 1, /Cannot reach web: pod not found/);
});

test('a dry run opens a tunnel only for a runner that is readOnly', async () => {
  const source = `echo(kube('web').tunnel(80).port, exists('calls'), kube('web', {readOnly: true}).tunnel(80).port);`;
  const {stdout, stderr} = await withKubectl(`${FORWARDING}; exec sleep 60`, source, ['--dry-run']);
  assert.equal(stdout, '0 false 4321\n');
  assert.match(stderr, /tunnel web:80/);
});
