import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript, TOOLING} from '../../support/project.mjs';

test('wait gives the value or throws the error in a plain helper, while other branches go on', async () => {
  const result = await runScript(`
    let open;
    const gate = new Promise((resolve) => (open = resolve));
    const double = (promise) => wait(promise) * 2;
    echo(parallel(double(gate), () => { sleep(1); open(4); }), [Promise.resolve(1), 2].map(wait));
    try { wait(Promise.reject(new Error('no'))); } catch (error) { echo(error.message); }
    try { timeout(10, wait(new Promise(() => {}))); } catch (error) { echo(error.name); }`);
  assertPrinted(result, '[ 8, undefined ] [ 1, 2 ]\nno\nTimeoutError\n');
});

test('a signal interrupts it, and the finally block runs', async () => {
  const source = `const never = new Promise((resolve) => setTimeout(resolve, 1e6));
    setImmediate(() => echo('waiting'));
    try { wait(never); } finally { echo('tidied'); }`;
  const run = new Project({'script.js': source}).start([...TOOLING, 'script.js']);
  await run.shows(/waiting/);
  run.child.kill('SIGTERM');
  assert.deepEqual(await run.ended, {status: null, signal: 'SIGTERM', stdout: 'waiting\ntidied\n', stderr: ''});
});

for (const [source, status, pattern] of [
  ["'x'.replace('x', () => wait(Promise.resolve()))", 1, /The promise given to wait needs the event loop/],
  ['wait()', 1, /call job\.wait\(\)/],
  ["wait(sh.start('true'))", 1, /call job\.wait\(\)/],
  ['wait([Promise.resolve()])', 1, /Promise\.all/],
  ['wait(1000)', 0, /Warning: script\.js:1:1: .*use sleep/],
  ['wait(new Promise(() => {}))', 13, /can never settle/],
]) {
  test(`${source} says what is wrong`, async () => assertFailed(await runScript(source), status, pattern));
}
