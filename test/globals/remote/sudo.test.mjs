// Real sudo behind a real sshd. The server has a mount namespace of its own, where its users and sudoers are the test's.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {after, before, describe, test} from 'node:test';
import {needs} from '../../support/needs.mjs';
import {assertFailed, assertPrinted, Project, TOOLING} from '../../support/project.mjs';
import {hasSshd, startSshd} from '../../support/sshd.mjs';
import {openTerminal} from '../../support/terminal.mjs';
import {until} from '../../support/until.mjs';
import {dockerMachine, findProgram, isAlive, runOn, STAND_IN} from './machines.mjs';

const IDS = {root: 0, deploy: 61001, app: 61002, guarded: 61003, sshd: 61004};

function etcFiles(folder) {
  const rows = (row) => Object.entries(IDS).map(row).join('');
  return {
    passwd: rows(([name, id]) => `${name}:*:${id}:${id}::${folder}/homes/${name}:/bin/sh\n`),
    group: rows(([name, id]) => `${name}:*:${id}:\n`),
    shadow: '',
    hosts: `127.0.0.1 localhost ${os.hostname()}\n`,
    sudoers:
      'Defaults !syslog, !pam_session, !pam_acct_mgmt, use_pty\ndeploy ALL=(guarded) ALL, (root, app) NOPASSWD: ALL\n',
  };
}

const BIND = 'for name in $(ls "$0"); do mount -n --bind "$0/$name" "/etc/$name" || exit; done; exec "$@"';

const canIsolate = process.getuid() === 0 && spawnSync('unshare', ['-m', 'true']).status === 0;
const REAL_SUDO = canIsolate
  ? needs('openssh-server and sudo', hasSshd && Boolean(findProgram('sudo')))
  : {skip: 'skipped: it needs root and a mount namespace'};

describe('sudo, on a real server', REAL_SUDO, () => {
  let folder, server;
  const home = (user, name = '') => path.join(folder, 'homes', user, name);

  before(async () => {
    // Other users cannot enter the folders of the tests' projects.
    folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tooling-sudo-')));
    fs.chmodSync(folder, 0o755);
    fs.mkdirSync(`${folder}/etc`);
    for (const [name, text] of Object.entries(etcFiles(folder))) fs.writeFileSync(`${folder}/etc/${name}`, text);
    fs.mkdirSync(`${folder}/homes`);
    for (const [user, id] of Object.entries(IDS)) {
      fs.mkdirSync(home(user), {mode: 0o700});
      fs.chownSync(home(user), id, id);
    }
    server = await startSshd(
      folder,
      [],
      ['unshare', '-m', '--propagation', 'private', 'sh', '-c', BIND, `${folder}/etc`],
    );
  });

  after(() => {
    server?.stop();
    fs.rmSync(folder, {recursive: true, force: true});
  });

  const projectWith = (source, files) =>
    new Project({
      ...files,
      'script.js': `const box = ssh('deploy@box', {config: '${server.config}'}), root = box.with({sudo: true}); ${source}`,
    });
  const run = (source, files) => projectWith(source, files).tooling(['script.js']);

  test('a command runs as the user that a runner or a call names, with all that it was given', async () => {
    const result = await run(`
      const app = ssh('deploy@box', {config: '${server.config}', sudo: 'app', cwd: '~'});
      for (const runner of [box, root, app, root.with({sudo: false}), box, root]) runner\`id -un\`;
      box.use((command, next) => next(command));
      box(['id', '-un'], {sudo: 'app'});
      app('echo "$PWD $WORD $(cat)"', {env: {WORD: "a 'b' $c"}, input: 'fed'});
      echo(root('exit 1', {complex: true}).code, 'x'.replace('x', () => app.text('id -un')));`);
    const users = 'deploy root app deploy deploy root app'.replaceAll(' ', '\n');
    assertPrinted(result, `${users}\n${folder}/homes/app a 'b' $c fed\n1 app\n`);
  });

  test('transfers reach what only that user can, and the copies are that user’s', async () => {
    const source = `const app = box.with({sudo: 'app'});
      try { box.upload('file', '${home('app')}/'); } catch (error) { echo(/Permission denied/.test(error.message)); }
      app.upload('file', '~/');
      root.upload('site', '~/site');
      root.download('${home('app', 'file')}', 'back');
      root.download('~/site', 'site back');
      echo(readFile('back'), readFile('site back/a/page'));`;
    assertPrinted(await run(source, {file: 'one', 'site/a/page': 'two'}), 'true\none two\n');
    const owners = [home('app', 'file'), home('root', 'site/a/page')].map((file) => fs.statSync(file).uid);
    assert.deepEqual(owners, [IDS.app, IDS.root]);
  });

  test('a sudo that wants a password fails at once, and not as the command', async () => {
    for (const call of [
      `ok('true')`,
      `ok('true', {input: 'x'})`,
      `ok('true', {interactive: true})`,
      `upload('script.js', 'x')`,
    ]) {
      const result = await run(`box.with({sudo: 'guarded'}).${call};`);
      assertFailed(result, 1, /Cannot reach deploy@box: sudo: a password is required/, /NOPASSWD/);
    }
  });

  test('a command of root’s is ended by a timeout, a job’s end, and the death of the runner', async () => {
    const command = `'sleep 300 & echo "pid $!"; wait'`;
    const started = `root.start(${command}).waitFor(/pid \\d+\\n/)`;
    const sources = [
      `root('true'); root(${command}, {timeout: '2s'})`,
      started,
      `${started}; process.kill(process.pid, 'SIGKILL')`,
    ];
    for (const source of sources) {
      const {stdout, stderr} = await run(source);
      const [, pid] = /pid (\d+)/.exec(stdout);
      assert.doesNotMatch(stderr, /may still be running/);
      await until(() => !isAlive(pid));
    }
  });

  test('an interactive command has a terminal, and its status', async () => {
    const project = projectWith(`root('test -t 0 && id -un; exit 3', {interactive: true});`);
    const terminal = openTerminal(project, [...TOOLING, 'script.js']);
    const {status, screen} = await terminal.ended;
    assert.equal(status, 3);
    assert.match(screen, /^root$/m);
  });
});

test('a container’s client is asked for sudo too', STAND_IN, async () => {
  const machine = dockerMachine();
  assertPrinted(await runOn(machine, `box('true', {sudo: 'app'})`), '');
  assert.match(machine.folder.read('calls'), /^exec -i box sudo -n -H -u app -- sh /);
});
