/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript, TOOLING} from '../../support/project.mjs';
import {openTerminal} from '../../support/terminal.mjs';

/** The rows of the summary, each of which must end in a time. */
function summaryOf({stderr}) {
  const rows = stderr.split('\nSummary\n')[1].split('\n\n')[0].trimEnd().split('\n');
  return rows.map((row) => /^ {2}\S (.*?) +(\w+) +[\d.]+m?s$/.exec(row).slice(1).join(' '));
}

test('a stage gives the value of its body, and its words go to stderr', async () => {
  const run = await runScript(`echo(stage('Sum', 1 + 1), stage('Call', () => 'b'), stage('Await', async () => 'c'));`);
  assert.equal(run.stdout, '2 b c\n');
  assert.match(run.stderr, /^▶ Sum\n✔ Sum \([\d.]+m?s\)\n▶ Call\n/);
  assert.deepEqual(summaryOf(run), ['Sum passed', 'Call passed', 'Await passed']);
});

test('the summary closes the run, and tells passed, failed and cancelled apart', async () => {
  const run = await runScript(`
    defer(console.error('tidied'));
    try { stage('Caught', sh('false')); } catch {}
    stage('All', parallel(stage('Slow', sleep('1m')), stage('Bad', sh('exit 7'))));
    stage('Never', 0);
  `);
  assertFailed(run, 7, /\ntidied\n\nSummary\n[^]*status 7/);
  assert.deepEqual(summaryOf(run), ['Caught failed', 'All failed', '  Slow cancelled', '  Bad failed']);
});

test('a stage is listed under its own parent, however the branches interleave', async () => {
  const run = await runScript(`
    task('default', parallel.map(['api', 'web'], (name) => stage(name, () => {
      stage(name + ' build', sleep(1));
      stage(name + ' test', 0);
    })));
  `);
  const names = ['default', '  api', '    api build', '    api test', '  web', '    web build', '    web test'];
  assert.deepEqual(
    summaryOf(run),
    names.map((name) => `${name} passed`),
  );
});

test('the summary comes at a signal and at process.exit too', async () => {
  for (const ending of [`sh('kill $PPID; sleep 100')`, 'process.exit(3)']) {
    assert.deepEqual(summaryOf(await runScript(`stage('One', 1); stage('Two', ${ending});`)), [
      'One passed',
      'Two cancelled',
    ]);
  }
});

test('a stage runs its defers, and leaves its jobs running', async () => {
  const {stdout} = await runScript(`
    const job = stage('Up', () => { defer(echo('deferred')); return sh.start('cat'); });
    job.stdin.end('alive\\n');
    job.wait();
  `);
  assert.equal(stdout, 'deferred\nalive\n');
});

test('a stage without a name or a body is an error', async () => {
  assertFailed(await runScript(`stage('Alone')`), 1, /Expected stage\(name, body\)/);
  assertFailed(await runScript(`stage('', echo('never'))`), 1, /the name must be a string that is not empty/);
});

test('headings have colours on a terminal, unless NO_COLOR is set, and a name cannot add any', async () => {
  const project = new Project({'script.js': `stage('Build \\x1b[35m', 1)`});
  const written = async (env) => (await openTerminal(project, [...TOOLING, 'script.js'], {env}).ended).written;
  assert.match(await written({}), /\x1b\[32m✔/);
  assert.doesNotMatch(await written({NO_COLOR: '1'}), /\x1b/);
});
