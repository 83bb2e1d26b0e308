import assert from 'node:assert/strict';
import {test} from 'node:test';
import {isAlive, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted, Project} from '../../support/project.mjs';

const FAILURES = [
  ['a failed command', "sh('exit 42')", 42, /status 42/],
  ['a command that a signal ended', "sh('kill -KILL $$')", 137, /SIGKILL/],
  ['a missing program', "sh(['no-such-program'])", 127, /not found/],
  ['the timeout of a command', "sh('sleep 100', {timeout: 10})", 124, /timed out/],
  ['the timeout of a scope', "timeout(10, sleep('1h'))", 124, /Timed out/],
  ['a command in a timer', "setTimeout(() => sh('exit 9'))", 9, /script\.js:2/],
  ['a command in a function that nobody awaits', "(async () => sh('exit 8'))()", 8, /script\.js:2/],
  ['a command whose promise is dropped', "sh('exit 7').then(echo)", 7, /script\.js:2/],
  ['an error with a code of its own', "throw Object.assign(new Error('mine'), {code: 5})", 1, /Error: mine/],
  ['a thrown value that is no error', 'throw undefined', 1, /Uncaught undefined/],
  ['a promise that can never settle', 'await new Promise(() => {})', 13, /never settle/],
  ['a branch that can never settle', "parallel(new Promise(() => {}), sh('true'))", 13, /never settle/],
  ['a file step that can never settle', "require('node:fs').stat = () => {}; stat('.')", 13, /never settle/],
  ['cleanup that can never settle', 'defer(new Promise(() => {}))', 13, /never settle/],
  ['cleanup that can never settle after exit(0)', 'defer(new Promise(() => {})); exit(0)', 13, /never settle/],
  ['a status that is out of range', 'exit(256)', 1, /from 0 to 255/],
];

for (const [cause, source, status, report] of FAILURES) {
  test(`${cause} gives status ${status}, after cleanup`, async () => {
    const result = await run(`defer(sh('echo cleanup'));\n${source}`);
    assertFailed(result, status, report);
    assert.equal(result.stdout, 'cleanup\n');
  });
}

test('a syntax error gives 1, and wrong use of the command 2', async () => {
  const project = new Project({'broken.js': 'echo(1);\nif (', 'fine.js': ''});
  const runs = await Promise.all(
    [['broken.js'], ['--no-such-flag', 'fine.js'], ['missing.js']].map((args) => project.tooling(args)),
  );
  assert.deepEqual(
    runs.map(({status, stdout}) => `${status}${stdout}`),
    ['1', '2', '2'],
  );
});

test('exit passes every catch, runs finally and defer, and ends commands and timers', async () => {
  const {status, stdout, stderr, project} = await run(`setInterval(() => {}, 1000);
    defer(sh('echo deferred'));
    function quit() { sh('after pid'); try { retry(exit(6)); } catch { echo('caught'); } finally { sh('echo finally'); } }
    try { parallel({failFast: false}, sh('stay pid'), quit()); } catch { echo('caught'); }
    echo('never');`);
  assert.deepEqual([status, stdout, stderr, isAlive(project, 'pid')], [6, lines('finally', 'deferred'), '', false]);
});

test('exit works from a callback, and takes process.exitCode by default', async () => {
  const {status, stderr} = await run("process.exitCode = 4; setTimeout(() => exit()); sleep('1h');");
  assert.deepEqual([status, stderr], [4, '']);
  assert.equal((await run("defer(sh('true')); process.exitCode = 5;")).status, 5);
});

test('process.exit ends commands, then runs the defers of every scope', async () => {
  const {status, stdout} = await run(`defer(sh('state pid'));
    parallel(sh('stay pid'), () => { defer(echo('branch')); sh('after pid'); process.exit(3); });`);
  assert.deepEqual([status, stdout], [3, lines('branch', 'pid ended')]);
});

test('the script lasts as long as its timers, with its jobs, and only then cleans up', async () => {
  const result = await run(`sh.start('stay job'); defer(sh('state job'));
    setTimeout(async () => { sh('after job'); echo('timer'); }, 20);`);
  assertPrinted(result, lines('timer', 'job alive'));
});

test("the script's own listener takes an uncaught failure, with its output", async () => {
  const result = await run(`process.on('uncaughtException', (error) => echo(error.code, error.stdout.trim()));
    setTimeout(() => { sh('echo out; exit 3'); });`);
  assertPrinted(result, lines('out', '3 out'));
});

test('a listener for exit can run steps at every end', async () => {
  for (const [ending, status] of [
    ['', 0],
    ['exit(0)', 0],
    ["sh('exit 3')", 3],
  ]) {
    const result = await run(`process.on('exit', () => sh('echo listener')); ${ending}`);
    assert.deepEqual([result.status, result.stdout], [status, 'listener\n']);
  }
});

test('exit prints its message alone on stderr, masked, and then cleans up', async () => {
  const {status, stdout, stderr} = await run("defer(echo('cleaned')); exit(3, `No ${secret('hush')} here.`);");
  assert.deepEqual({status, stdout, stderr}, {status: 3, stdout: 'cleaned\n', stderr: 'No *** here.\n'});
});

test('both errors of a failure while disposing are shown, and the first decides the status', async () => {
  const result = await run(`function deploy() {
      using lock = {[Symbol.dispose]() { throw new Error('lock' + ' is gone'); }};
      sh('exit 7');
    }
    deploy();`);
  assertFailed(result, 7, /status 7[^]*Disposing failed too:\n.*lock is gone/);
});
