import assert from 'node:assert/strict';
import {test} from 'node:test';
import {run, startUntil} from '../support/processes.mjs';
import {assertFailed} from '../support/project.mjs';
import {until} from '../support/until.mjs';

test('hidden output is shown, from its end, and shown output is not repeated', async () => {
  const long = await run("sh('seq 100 200; false', {quiet: true});");
  assertFailed(long, 1, /The last 20 lines of its output:\n {2}│ 181\n[^]*│ 200\n$/);
  const half = await run("sh.text('echo out$((1)); echo err$((2)) >&2; false');");
  assertFailed(half, 1, /^err2\n/, /Its output:\n {2}│ out1\n$/);
});

test('what tee.silent has hidden is shown too', async () => {
  const result = await run("tee({file: 'log'}); tee.silent = true; sh('echo cause$((1)); false');");
  assertFailed(result, 1, /│ cause1/);
});

test('a command and its output cannot steer the terminal or a CI service', async () => {
  const result = await run(
    "sh.with({quiet: true})`printf %s ${'a\\n::error::forged\\n\\x1b[2Jcleared\\n10%\\r100%'}; false`;",
  );
  assertFailed(result, 1, /│ cleared\n {2}│ 100%\n$/);
  assert.doesNotMatch(result.stderr, /^\s*::/m);
  assert.ok(!result.stderr.includes('\x1b'));
});

test('a very long command is cut in the report', async () => {
  const result = await run("sh`false ${'x'.repeat(50000)}`;");
  assertFailed(result, 1, /x…\n/);
  assert.ok(result.stderr.length < 3000);
});

test('a cause is reported with its own place, even in a circle', async () => {
  const result = await run(`try { sh('exit 3'); } catch (cause) {
    const error = new Error('deploy failed', {cause});
    cause.cause = error;
    throw error;
  }`);
  assertFailed(result, 1, /deploy failed\n +at script\.js:2/, /Caused by:\n.*status 3.*\n +at script\.js:1/);
});

const count = (text, part) => text.split(part).length - 1;

test('the report comes last and once, after cleanup and the summary, and other failures follow it', async () => {
  const result = await run("defer(console.error('tidied')); defer(sh('exit 4')); stage('Build', sh(['false']));");
  assertFailed(result, 1, /tidied\n\nSummary\n.*\n\n✖ Command failed with status 1[^]*Cleanup failed too:\n.*status 4/);
  assert.equal(count(result.stderr, 'status 1'), 1);
});

test('it names the branch, and repeats its last lines only if other output came between', async () => {
  const failing = "unit: () => { echo('first'); sh('echo cause$((1)) >&2; touch written; after noise; exit 3'); }";
  const noisy = await run(
    `task('default', parallel({${failing}, other: sh('after written; seq 500; sleep 0.1; touch noise')}));`,
  );
  assertFailed(noisy, 3, /in default › unit\n/, /Its output:\n {2}│ first\n {2}│ cause1\n$/);
  const alone = await run(`stage('Test', parallel({${failing}, other: sh('touch noise')}));`);
  assertFailed(alone, 3, /in Test › unit\n/);
  assert.equal(count(alone.stderr, 'cause1'), 1);
});

test('each of several failures has its own place and lines, in which no secret shows', async () => {
  const result = await run(`const token = secret(sh.text('echo tok_$((1000 + 5678 - 4444))'));
    parallel({failFast: false}, () => { echo('x'.repeat(20000) + token); echo('one', token); throw 'plain'; }, sh('echo two$((2)); false'));`);
  assertFailed(result, 1, /in branch 1\n[^]*│ one \*\*\*\n[^]*in branch 2\n/);
  assert.doesNotMatch(result.stderr, /tok_1|234/);
});

test('cleanup that hangs does not hide the failure, and giving it up does not lose the report', async () => {
  const started = await startUntil("defer(sh('stay pid')); sh('exit 3');", ['pid']);
  await started.shows(/Still cleaning up after: Command failed with status 3/);
  await until(() => !started.child.kill('SIGTERM'));
  assert.match((await started.ended).stderr, /✖ Command failed with status 3.*\n +at script\.js:1/);
});

test('the report is made before cleanup blocks, since a signal then ends the process at once', async () => {
  const source = "class Tidy { constructor() { sh('stay pid'); } } defer(new Tidy()); sh('exit 3');";
  const started = await startUntil(source, ['pid']);
  started.child.kill('SIGTERM');
  assert.match((await started.ended).stderr, /✖ Command failed with status 3/);
});

test('a log has the report before cleanup reads it, and only once', async () => {
  const result = await run("tee({file: 'log'}); defer(cp('log', 'copy')); sh('exit 3');");
  for (const text of [result.stderr, ...['log', 'copy'].map((name) => result.project.read(name))])
    assert.equal(count(text, 'status 3'), 1);
});

test('the end of a line that could have been the start of a secret reaches the console and the log', async () => {
  const result = await run("tee({file: 'log'}); secret('a' + 'bcdefgh'); sh('printf %s%s bad\\\\ d ata >&2; exit 3');");
  for (const text of [result.stderr, result.project.read('log')]) assert.match(text, /^bad data\n✖/);
});
