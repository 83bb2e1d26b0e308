import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

const POSITIONS = `class Job { constructor() { this.word = sh.text('echo constructor'); } }
const object = {get word() { return sh.text('echo getter'); }};
function* words() { yield sh.text('echo generator'); }
const withDefault = (word = sh.text('echo default')) => word;
const replaced = () => 'a'.replace('a', () => sh.text('echo callback'));
const all = () => [new Job().word, object.word, ...words(), withDefault(), replaced()].join(' ');`;
const WORDS = 'constructor getter generator default callback\n';

test('a step that can only block gives its value without a word', async () => {
  assertPrinted(await runScript(`${POSITIONS}\necho(all());`), WORDS);
});

test('beside other branches, each place that blocks is pointed out once', async () => {
  const {status, stdout, stderr} = await runScript(`${POSITIONS}\necho(parallel(all(), all(), all())[2]);`);
  assert.deepEqual([status, stdout], [0, WORDS]);
  const lines = stderr.trimEnd().split('\n');
  const places = lines.map((line) => /^Warning: script\.js:(\d+):\d+: This step blocks/.exec(line)?.[1]);
  assert.deepEqual(places, ['1', '2', '3', '4', '5']);
});

test('a blocking step fails as any other does', async () => {
  const run = await runScript(`const object = {get word() { return sh.text('echo why >&2; exit 4'); }};
    try { object.word; } catch (error) { echo(error.code, error.stderr.trim()); }
    object.word;`);
  assertFailed(run, 4, /script\.js:1:/, /script\.js:3:/);
  assert.equal(run.stdout, '4 why\n');
});

test('steps with bodies work where they must block', async () => {
  const run = await runScript(`
    const {word} = {get word() {
      const tried = retry(2, ITERATION ? sh.text('echo tried') : sh('exit 1'));
      const scoped = within({env: {WORD: 'scoped'}}, () => { defer(echo('deferred')); return sh.text('echo $WORD'); });
      try { timeout(20, sleep('1h')); } catch (error) { return [tried, scoped, error.name]; }
    }};
    echo(word);`);
  assertPrinted(run, "deferred\n[ 'tried', 'scoped', 'TimeoutError' ]\n");
});

test('what needs the event loop is an error with its place and the rewrite', async () => {
  const needs = [
    'retry(Promise.resolve(1))',
    'parallel(async () => 1)',
    'job.wait()',
    "job.waitFor('never')",
    "sh('cat', {input: job})",
    "sh('cat', {input: require('node:stream').Readable.from(['text'])})",
  ];
  for (const code of needs) {
    const run = await runScript(`const job = sh.start('sleep 600');\nnew (class { it = ${code}; })();`);
    assertFailed(run, 1, /needs the event loop/, /Move it to/, /script\.js:2:/);
  }
});

test('an async function that blocking code starts can still suspend', async () => {
  const run = await runScript(`
    sh('mkfifo fifo');
    const read = async () => sh.text('cat fifo');
    const {reading} = new (class { reading = read(); })();
    sh('echo met >fifo');
    echo(await reading);`);
  assertPrinted(run, 'met\n');
});
