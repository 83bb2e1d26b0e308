// What a user has in ~/.ssh/config keeps working.
import assert from 'node:assert/strict';
import {execFileSync, spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {describe, test} from 'node:test';
import {assertFailed, assertPrinted, Project} from '../../support/project.mjs';
import {freePort} from '../../support/sshd.mjs';
import {runOn, SSHD, sshMachine} from './machines.mjs';

async function configured(lines) {
  const machine = await sshMachine();
  fs.appendFileSync(machine.config, `${lines(machine).join('\n')}\n`);
  return machine;
}

/** Each command waits until all have started. */
const meeting = (count) => `parallel.map([...Array(${count}).keys()], (index) =>
  box(\`touch \${index}; until set -- *; [ $# = ${count} ]; do sleep 0.2; done\`));`;

describe('the configuration of ssh', SSHD, () => {
  test('a master that the user has open is used, even with no way to log in again, and stays open', async (t) => {
    const machine = await configured(({folder}) => ['ControlMaster auto', `ControlPath ${folder.path('%%%h')}`]);
    const ssh = (...args) => spawnSync('ssh', ['-F', machine.config, ...args, 'box'], {stdio: 'ignore'}).status;
    assert.equal(ssh('-f', '-N'), 0);
    t.after(() => ssh('-O', 'exit'));
    fs.rmSync(machine.folder.path('user_key'));
    assertPrinted(await runOn(machine, `${meeting(9)} box('cat', {input: 'fed'});`), 'fed');
    assert.deepEqual([machine.connections(), ssh('-O', 'check')], [1, 0]);
  });

  test('the socket of a master that has died is passed over', async () => {
    const machine = await configured(({folder}) => ['ControlMaster auto', `ControlPath ${folder.path('dead')}`]);
    const leave = `net.createServer().listen(process.argv[1], () => process.kill(process.pid, 'SIGKILL'))`;
    spawnSync(process.execPath, ['-e', leave, machine.folder.path('dead')]);
    assertPrinted(await runOn(machine, `box('cat', {input: 'a'}); box('cat', {input: 'b'});`), 'ab');
    assert.equal(machine.connections(), 1);
  });

  test('forwards are made once, however many connections there are', async () => {
    const port = await freePort();
    const forward = (machine) => `LocalForward 127.0.0.1:${port} 127.0.0.1:${machine.port}`;
    const machine = await configured((made) => [forward(made), 'ExitOnForwardFailure yes']);
    const greeting = `await new Promise((resolve) => require('net').connect(${port}, '127.0.0.1').once('data', function (bytes) {
      this.destroy();
      resolve(String(bytes).slice(0, 4));
    }))`;
    assertPrinted(await runOn(machine, `${meeting(10)} echo(${greeting});`), 'SSH-\n');
    assert.equal(machine.connections(), 2);
  });

  test('LogLevel neither hides the cause of a refusal nor adds to a command’s output', async () => {
    const loud = await configured(() => ['LogLevel DEBUG3']);
    assertPrinted(await runOn(loud, `box('echo a'); box('sleep 0.1; cat', {input: 'b'});`), 'a\nb');
    const quiet = await configured(() => ['LogLevel QUIET']);
    quiet.folder.write({known_hosts: ''});
    assertFailed(await runOn(quiet, `box('true')`), 1, /Cannot reach box: Host key verification failed/);
  });

  test('identity and config take % as text, and ~ as the home folder', async () => {
    const machine = await sshMachine();
    const project = new Project({
      '100%h "x"/config': machine.folder.read('config').replace(/^IdentityFile .*\n/m, ''),
      'script.js': `ssh('box', {config: '~/config', identity: '~/key'})('echo home');
      cd(env.HOME);
      ssh('box', {config: 'config', identity: 'copy'})('echo here');`,
    });
    const HOME = project.path('100%h "x"');
    for (const name of ['key', 'copy']) execFileSync('cp', ['-p', machine.folder.path('user_key'), `${HOME}/${name}`]);
    assertPrinted(await project.tooling(['script.js'], {env: {HOME}}), 'home\nhere\n');
  });
});
