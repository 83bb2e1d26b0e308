import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

const BOTH = `echo('out'); console.error('err'); sh('echo command-out'); sh('echo command-err >&2');`;

test('several copies each get the streams that they ask for, until they stop', async () => {
  const {project, stdout} = await runScript(
    `echo('before');
    const all = tee({file: 'logs/new/all'});
    tee({file: 'out', stdout: true});
    tee({file: 'err', stdout: false, append: true});
    ${BOTH}
    all.stop(); all.stop();
    echo('after');`,
    {files: {out: 'replaced\n', err: 'kept\n'}},
  );
  assert.equal(stdout, 'before\nout\ncommand-out\nafter\n');
  assert.equal(project.read('logs/new/all'), 'out\nerr\ncommand-out\ncommand-err\n');
  assert.equal(project.read('out'), 'out\ncommand-out\nafter\n');
  assert.equal(project.read('err'), 'kept\nerr\ncommand-err\n');
});

test('tee.silent hides output once tee has been called, but not a failure', async () => {
  const run = await runScript(
    `tee.silent = true; echo('shown'); tee({file: 'log'}); echo('hid' + 'den'); sh('exit 4');`,
  );
  assertFailed(run, 4, /status 4/);
  assert.equal(run.stdout, 'shown\n');
  assert.match(run.project.read('log'), /^hidden\n.*status 4/);
});

test('the file is in the folder of the scope, and complete however the run ends', async () => {
  for (const ending of ['exit(3)', 'process.exit(3)', `process.kill(process.pid, 'SIGTERM'); sleep('1m')`]) {
    const source = `within({cwd: 'sub'}, tee({file: 'log'})); tee.silent = true; defer(echo('last')); sh('seq 50000'); ${ending}`;
    const {project} = await runScript(source, {files: {'sub/keep': ''}});
    const lines = project.read('sub/log').trimEnd().split('\n');
    assert.deepEqual([lines.length, ...lines.slice(-2)], [50_001, '50000', 'last'], ending);
  }
});

test('a slow stream gets every byte before exit, even after stop', async () => {
  const {project, status} = await runScript(`
    const fs = require('node:fs');
    const slow = (file) => new (require('node:stream').Writable)({
      write: (chunk, _, done) => void setTimeout(() => done(fs.appendFileSync(file, chunk)), 20),
    });
    tee({stream: slow('open')});
    const copy = tee({stream: slow('stopped')});
    for (const n of [1, 2, 3]) echo(n);
    copy.stop();
    exit(5);
  `);
  assert.deepEqual([status, project.read('open')], [5, '1\n2\n3\n']);
  const stopped = await runScript(`
    const copy = tee({stream: require('node:fs').createWriteStream('log')});
    echo('only');
    copy.stop();
    exit(5);
  `);
  assert.deepEqual([stopped.status, stopped.project.read('log')], [5, 'only\n']);
});

test('a copy to the console itself does not feed on its own output', async () => {
  const {stdout, stderr} = await runScript(`tee({stream: process.stderr}); echo('once');`);
  assert.deepEqual([stdout, stderr], ['once\n', 'once\n']);
});

test('wrong options are named', async () => {
  const run = await runScript(`
    for (const options of ['log', {}, {file: 'a', stream: process.stdout}, {file: 'a', apend: true}])
      try { tee(options); } catch (error) { echo(/an object|either a file or a stream|append/.exec(error.message)[0]); }
  `);
  assertPrinted(run, 'an object\neither a file or a stream\neither a file or a stream\nappend\n');
});

test('a copy has all that came before stop, also where that ends like the start of a secret', async () => {
  const source = `secret('token'); secret(/key \\d+/);
    process.stdout.write('before to');
    const log = tee({file: 'log'});
    sh('seq 50000; printf "a ke"');
    log.stop();
    const next = tee({file: 'next'});
    process.stderr.write('b tok');
    next.stop();
    echo('.');`;
  const numbers = Array.from({length: 50000}, (_, index) => `${index + 1}\n`).join('');
  for (const env of [{}, {GITHUB_ACTIONS: 'true'}]) {
    const {stdout, stderr, project} = await runScript(source, {env});
    assert.deepEqual([project.read('log'), project.read('next')], [`${numbers}a ke`, 'b tok']);
    assert.deepEqual([stdout, stderr], [`before to${numbers}a ke.\n`, 'b tok']);
  }
});

test("a copy that a branch stops has that branch's unfinished line", async () => {
  const {stdout, project} = await runScript(
    `parallel({outer() { parallel({inner() { const log = tee({file: 'log'}); sh('printf tail'); log.stop(); echo('!'); }}); }});`,
  );
  assert.deepEqual([project.read('log'), stdout], ['[outer] [inner] tail', '[outer] [inner] tail!\n']);
});
