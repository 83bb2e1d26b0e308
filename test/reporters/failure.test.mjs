import assert from 'node:assert/strict';
import {test} from 'node:test';
import {run} from '../support/processes.mjs';
import {assertFailed} from '../support/project.mjs';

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
