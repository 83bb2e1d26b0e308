import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {randomBytes} from 'node:crypto';
import fs from 'node:fs';
import {describe, test} from 'node:test';
import {assertFailed, assertPrinted} from '../../support/project.mjs';
import {freePort} from '../../support/sshd.mjs';
import {until} from '../../support/until.mjs';
import {pidIn, runOn, SSHD, sshMachine, startOn, WRITTEN} from './machines.mjs';
import {behindRelay} from './relay.mjs';

/** None of the forms that answer without throwing may answer for a machine that was not reached. */
async function assertUnreachable(machine, cause, options) {
  const run = await runOn(
    machine,
    `const attempts = [
      () => box.ok('true'),
      () => box('true', {complex: true, input: ''}),
      () => box('true', {complex: true, interactive: true}),
      () => box.start('true', {complex: true}).wait(),
      () => ({get blocked() { return box.ok('true'); }}).blocked,
      () => box.upload('script.js', 'copy'),
      () => box.download('copy', 'copy'),
    ];
    for (const attempt of attempts) {
      try { echo('answered', attempt()); } catch (error) { echo(error.name, error.code, /Cannot reach box: /.test(error.message)); }
    }
    box('true');`,
    options,
  );
  assertFailed(run, 1, /Cannot reach box: /, cause, /script\.js:13/);
  assert.equal(run.stdout, 'ConnectionError undefined true\n'.repeat(7));
}

function newKey(machine) {
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', machine.folder.path('other')]);
  return machine.folder.read('other.pub');
}

const WAITING = `echo $$ >pid; until [ -e gate ] || [ ! -e pid ]; do sleep 0.05; done`;

describe('ssh faults', SSHD, () => {
  test('a closed port', async () => {
    const [machine, port] = [await sshMachine(), await freePort()];
    const closed = {connect: (options) => machine.connect(`port: ${port}, ${options}`)};
    await assertUnreachable(closed, new RegExp(`port ${port}: Connection refused`));
  });

  test('a refused key', async () => {
    const machine = await sshMachine();
    machine.folder.write({'user_key.pub': newKey(machine)});
    await assertUnreachable(machine, /Permission denied/);
  });

  test('a changed host key, which is never accepted', async () => {
    const machine = await sshMachine();
    const known = `[127.0.0.1]:${machine.port} ${newKey(machine)}`;
    machine.folder.write({known_hosts: known});
    await assertUnreachable(machine, /Host key for .* has changed/);
    assert.deepEqual([machine.folder.read('known_hosts'), machine.connections()], [known, 0]);
  });

  test('a missing client', async () => {
    await assertUnreachable(await sshMachine(), /ssh is not installed, or not on PATH/, {env: {PATH: '/nowhere'}});
  });

  test('an account that gives no shell', async () => {
    await assertUnreachable(await sshMachine(['ForceCommand=echo This account is closed']), /This account is closed/);
  });

  test('commands that wait for one login share its refusal', async (context) => {
    const machine = await behindRelay(context, await sshMachine());
    machine.folder.write({'user_key.pub': newKey(machine)});
    const run = await runOn(
      machine,
      `try { parallel.map([...Array(12).keys()], () => box('true'), {failFast: false}); } catch ({errors}) {
        echo(errors.filter((error) => /Permission denied/.test(error.message)).length);
      }`,
    );
    assertPrinted(run, '12\n');
    assert.equal(machine.relay.attempts, 1);
  });

  test('a timeout holds while a server says nothing', async (context) => {
    const machine = await behindRelay(context, await sshMachine());
    machine.relay.isSilent = true;
    const run = await runOn(
      machine,
      `for (const more of [{}, {input: ''}, {interactive: true}]) echo(box('true', {timeout: 200, complex: true, ...more}).timedOut);`,
    );
    assertPrinted(run, 'true\ntrue\ntrue\n');
  });

  test('a connection lost in mid-command is no status, and the next command connects again', async (context) => {
    const machine = await behindRelay(context, await sshMachine());
    const ways = ['{}', "{input: ''}", '{interactive: true}'];
    const run = startOn(
      machine,
      `[${ways}].forEach((more, index) => {
        mkdir('far/' + index);
        try { box(${JSON.stringify(WAITING)}, {...more, complex: true, cwd: pwd() + '/far/' + index}); } catch (error) {
          echo(error.name, /^The connection to box was lost .* outcome is unknown/.test(error.message));
        }
        writeFile('far/' + index + '/gate', '');
      });
      retry(box('echo again'));`,
    );
    for (const index of ways.keys()) {
      await pidIn(run.project, `far/${index}/pid`);
      machine.relay.cut();
    }
    const {status, stdout, stderr} = await run.ended;
    assert.deepEqual([status, stdout], [0, `${'ConnectionError true\n'.repeat(3)}again\n`], stderr);
  });

  test('a connection that died while idle is replaced, and the command runs once', async (context) => {
    const machine = await behindRelay(context, await sshMachine());
    const run = startOn(
      machine,
      `${WRITTEN} echo(box.text('echo first')); written('go'); box('echo ran >>log; cat log');`,
    );
    await run.shows(/first/);
    machine.relay.forget();
    run.project.write({go: 'go'});
    assertPrinted(await run.ended, 'first\nran\n');
  });

  test('a command that could not be stopped is reported', async (context) => {
    const machine = await behindRelay(context, await sshMachine());
    const run = startOn(machine, `box(${JSON.stringify(WAITING)});`);
    await pidIn(run.project, 'far/pid');
    machine.folder.write({'user_key.pub': newKey(machine)});
    machine.relay.forget();
    run.child.kill('SIGTERM');
    const {signal, stderr} = await run.ended;
    run.project.write({'far/gate': ''});
    assert.equal(signal, 'SIGTERM');
    assert.match(stderr, /may still be running on box: the machine did not answer/);
  });

  for (const [name, from, to, old] of [
    ['download', 'far/data', 'here/data', 'here'],
    ['download', 'far', 'here', 'here'],
    ['upload', 'here/data', 'far/data', 'far'],
    ['upload', 'here', 'far', 'far'],
  ]) {
    test(`${name} of ${from} that breaks off leaves the old file whole, and nothing else`, async (context) => {
      const machine = await behindRelay(context, await sshMachine());
      machine.relay.mostBytes = 1 << 20;
      const data = (folder) => (folder === old ? 'old' : randomBytes(8 << 20));
      const files = {'here/data': data('here'), 'far/data': data('far')};
      const run = await runOn(machine, `box.${name}(pwd() + '/${from}', pwd() + '/${to}');`, {files});
      assertFailed(
        run,
        1,
        new RegExp(`Cannot ${name} .*box:.*: (The connection to box was lost|Cannot reach box: \\w)`),
      );
      await until(() => fs.readdirSync(run.project.path(old)).length === 1);
      assert.equal(run.project.read(`${old}/data`), 'old');
    });
  }
});
