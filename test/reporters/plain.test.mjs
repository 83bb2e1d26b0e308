import assert from 'node:assert/strict';
import {test} from 'node:test';
import {lines, run} from '../support/processes.mjs';
import {assertFailed, assertPrinted} from '../support/project.mjs';

const QUIET = {flags: ['--quiet']};

test('each failed attempt says so, with its cause', async () => {
  const result = await run("retry(() => { if (ITERATION === 1) throw new Error('two\\nlines'); sh('exit 4'); });");
  const said = ['1 of 3 failed (status 4)', '2 of 3 failed (Error: two\\nlines)', '3 of 3 failed'];
  assertFailed(result, 4);
  assert.ok(result.stderr.startsWith(lines(...said.map((text) => `↻ attempt ${text}`))), result.stderr);
});

test("--quiet shows only the script's own words while all is well, and results stay whole", async () => {
  const result = await run(
    `sh.start('echo job; sleep 100').waitFor('job');
    stage('Build', spinner('Busy', sh('echo out; echo err >&2')));
    parallel({one: () => echo(sh('echo read').trim())});
    try { parallel(sh('echo cancelled; sleep 100'), () => { sleep(50); throw 0; }); } catch {}`,
    QUIET,
  );
  assertPrinted(result, '[one] read\n');
});

test('--quiet shows all the output of a command that fails, once, with its label and without secrets', async () => {
  const result = await run(
    `secret('hunter2'); parallel({good: sh('echo fine'), bad: sh('seq 300000; echo hunter2; exit 3')});`,
    QUIET,
  );
  assertFailed(result, 3, /^\[bad\] 1\n/, /\n\[bad\] 300000\n\[bad\] \*\*\*\n✖/);
  assert.deepEqual([result.stdout, result.stderr.match(/^\[bad\]/gm).length], ['', 300001]);
  assert.doesNotMatch(result.stderr, /\] fine|Its output|last 20/);
});

test('--quiet shows what a command had printed when timeout stopped it', async () => {
  const source = `timeout('1h', sh('echo fine')); timeout(1000, sh('echo stuck$((1)); sleep 60'));`;
  const {stderr} = await run(source, QUIET);
  assert.match(stderr, /^stuck1\n✖ Timed out/);
});
