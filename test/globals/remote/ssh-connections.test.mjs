import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {describe, test} from 'node:test';
import {assertPrinted, Project, runScript} from '../../support/project.mjs';
import {until} from '../../support/until.mjs';
import {pidIn, runOn, SSHD, sshMachine, startOn} from './machines.mjs';

/** The server keeps a child for each connection. */
const isConnected = ({pid}) =>
  execFileSync('ps', ['ax', '-o', 'ppid='], {encoding: 'utf8'}).split(/\s+/).includes(String(pid));

/** Each command waits until all have started. */
const meeting = (count, options) => `
  const met = parallel.map([...Array(${count}).keys()], (index) =>
    box.text(\`touch \${index}; until set -- *; [ $# = ${count} ]; do sleep 0.2; done; echo \${index}\`, ${options}));
  echo(met.every((text, index) => text === String(index)));`;

describe('ssh connections', SSHD, () => {
  test('all kinds of use share one connection, which is closed at the end', async () => {
    const [machine, temporary] = [await sshMachine(), new Project()];
    const run = await runOn(
      machine,
      `parallel(box('true'), box('true'), box('cat', {input: ''}), ${machine.connect()}('true'));
      box.with({quiet: true}).start('true').wait();
      box.upload('script.js', 'copy');
      box.download('.', 'back');
      'a'.replace(/a/, () => box.text('true'));`,
      {env: {TMPDIR: temporary.dir}},
    );
    assertPrinted(run, '');
    assert.equal(machine.connections(), 1);
    assert.deepEqual(fs.readdirSync(temporary.dir), []);
    await until(() => !isConnected(machine));
  });

  test('the connection is closed however the run ends', async () => {
    const machine = await sshMachine();
    for (const end of ['throw new Error()', 'process.exit(3)', `process.kill(process.pid, 'SIGKILL')`]) {
      const temporary = new Project();
      const run = await runOn(machine, `box('echo connected'); ${end};`, {env: {TMPDIR: temporary.dir}});
      assert.equal(run.stdout, 'connected\n');
      await until(() => !isConnected(machine) && fs.readdirSync(temporary.dir).length === 0);
    }
  });

  test('more commands than the default session limit run at once', async () => {
    const machine = await sshMachine();
    assertPrinted(await runOn(machine, meeting(14, '{}')), 'true\n');
    assert.equal(machine.connections(), 2);
  });

  test('a server with a lower session limit works too', async () => {
    const machine = await sshMachine(['MaxSessions=1']);
    assertPrinted(await runOn(machine, meeting(4, "index % 2 ? {input: ''} : {}")), 'true\n');
  });

  test('commands in a row log in once, and what a login prints reaches no result', async () => {
    const noisy =
      'echo >>"$HOME/logins"; printf hello; echo oh >&2; sh -c "$SSH_ORIGINAL_COMMAND"; echo bye; echo so >&2';
    const machine = await sshMachine([`ForceCommand=${noisy}`]);
    const run = await runOn(
      machine,
      `for (const word of ['a', 'b', 'c']) box\`echo \${word}\`;
      box('wc -l <~/logins | tr -d " "');
      box('cat', {input: 'fed\\n'});
      new (class { constructor() { box.download('data', 'copy'); } })();
      echo(JSON.stringify(readFile('copy')));`,
      {files: {'far/data': 'whole'}},
    );
    assertPrinted(run, 'a\nb\nc\n1\nfed\n"whole"\n');
  });

  test('bash reads no start-up file for a command, even when it is named', async () => {
    const machine = await sshMachine();
    machine.folder.write({'home/.bashrc': 'echo from bashrc\n'});
    assertPrinted(await runOn(machine, `box('echo a'); box('echo b', {shell: 'bash'});`), 'a\nb\n');
  });

  test('port, identity and config are used, with paths from the scope’s folder', async () => {
    const machine = await sshMachine();
    const config = machine.folder.read('config').replace(/^(Port|IdentityFile) .*\n/gm, '');
    const project = new Project({
      'keys here/config': `${config}RequestTTY force\nRemoteCommand false\n`,
      'script.js': `const box = within({cwd: 'keys here'}, () => [ssh('box', {config: 'config', identity: 'key', port: ${machine.port}})])[0];
      echo(JSON.stringify(box('echo reached', {quiet: true})));`,
    });
    fs.copyFileSync(machine.folder.path('user_key'), project.path('keys here/key'));
    assertPrinted(await project.tooling(['script.js']), '"reached\\n"\n');
  });

  test('a temporary folder that suits no socket is not used for one', async () => {
    const machine = await sshMachine();
    const source = `const box = ${machine.connect()}; box('true'); cd('/'); box('cat', {input: 'fine'});`;
    for (const name of ['long'.repeat(30), '100%h $x', '.']) {
      const TMPDIR = name === '.' ? name : new Project({[`${name}/.keep`]: ''}).path(name);
      assertPrinted(await runScript(source, {env: {TMPDIR}}), 'fine');
    }
    assert.equal(machine.connections(), 3);
  });

  test('more daemons than sessions do not use the connection up', async () => {
    const run = startOn(
      await sshMachine(['MaxSessions=2']),
      `for (let count = 0; count < 3; count++) box('(until [ -e gate ] || [ ! -d "$PWD" ]; do sleep 0.2; done; echo $$ >pid) & echo started');`,
    );
    const ended = await run.ended;
    run.project.write({'far/gate': ''});
    assertPrinted(ended, 'started\n'.repeat(3));
    await pidIn(run.project, 'far/pid');
  });
});
