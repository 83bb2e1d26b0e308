import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, Project} from '../../support/project.mjs';

const LAST = "stage('Last', sh('test -e mended'));";

function setUp(script, files) {
  const project = new Project({'script.js': script, ...files});
  const cache = new Project();
  const run = (args = ['script.js'], env = {}) => project.tooling(args, {env: {TOOLING_CACHE_DIR: cache.dir, ...env}});
  const resume = (more = [], env = {}) => (project.write({mended: ''}), run(['--resume', 'script.js', ...more], env));
  const records = () => fs.readdirSync(cache.path('resume')).map((name) => cache.path(`resume/${name}`));
  return {project, run, resume, records};
}

const wordsOf = ({stdout}) =>
  stdout
    .replace(/^\[.*?\] */gm, '')
    .split('\n')
    .filter(Boolean);

test('what has passed is skipped and gives its value, through several resumed runs', async () => {
  const {project, run, resume, records} = setUp(`
    echo('outside');
    const value = stage('Value', () => (echo('value'), {map: new Map([[1n, new Date(0)]]), bytes: Buffer.from('é')}));
    stage('Outer', () => { stage('Inner', echo('inner')); sh('test -e half'); echo('outer'); });
    ${LAST}
    echo(value.map.get(1n).getTime(), String(value.bytes));`);
  const first = await run();
  assertFailed(first, 1, /\nTo go on from here: tooling --resume script\.js\n$/);
  assert.equal(fs.statSync(records()[0]).mode & 0o777, 0o600);
  project.write({half: ''});
  assert.deepEqual(wordsOf(await run(['script.js', '--resume'])), ['outside', 'outer']);
  assert.deepEqual(wordsOf(await resume()), ['outside', '0 é']);
  const again = await resume();
  assertFailed(again, 2, /nothing to resume/);
  assert.equal(again.stdout, '');
});

test('the command to resume is the last line after exit too, and is not given where nothing has passed', async () => {
  assertFailed(await setUp("stage('a', 1); exit(3)").run(), 3, /--resume script\.js\n$/);
  assert.doesNotMatch((await setUp(LAST).run()).stderr, /--resume/);
});

test('a run is known by its folder and arguments, and a dry run leaves its record alone', async () => {
  const {project, run, resume, records} = setUp(`stage('First', echo('first', argv[0])); ${LAST}`, {'sub/file': ''});
  assertFailed(await run(['--force', 'script.js', 'a b']), 1, /--resume script\.js 'a b'\n/);
  const record = fs.readFileSync(records()[0]);
  assertFailed(await resume(['other']), 2, /nothing to resume/);
  assertFailed(await project.tooling(['--resume', '../script.js', 'a b'], {cwd: 'sub'}), 2, /nothing to resume/);
  assert.deepEqual(wordsOf(await run(['--dry-run', 'script.js', 'a b'])), ['first a b']);
  assert.deepEqual(wordsOf(await resume(['a b', '--dry-run'])), []);
  assert.deepEqual(fs.readFileSync(records()[0]), record);
  const resumed = await run(['script.js', '--resume', 'a b']);
  assert.deepEqual([resumed.status, wordsOf(resumed), records()], [0, [], []]);
});

test('stages of one name are told apart by their order in their branch, and not by attempts', async () => {
  const {run, resume} = setUp(`
    const step = (word) => stage('Step', sh\`[ \${word} != b2 ] || [ -e mended ] && echo \${word}\`);
    retry({max: 2}, () => { stage('Flaky', sh('test -e tried || { touch tried; false; }')); stage('Flaky', echo('flaky')); });
    parallel.map(['a', 'b'], (name) => {
      // Which branch comes first differs between the runs.
      if (exists('mended') === (name === 'a')) sleep(100);
      for (const index of [1, 2]) step(name + index);
    }, {failFast: false});`);
  assert.deepEqual(wordsOf(await run()).sort(), ['a1', 'a2', 'b1', 'flaky']);
  const resumed = await resume();
  assert.deepEqual([resumed.status, wordsOf(resumed)], [0, ['b2']], resumed.stderr);
});

test('each kind of effect in the process makes a stage run again, as the failure foretells', async () => {
  const rows = {
    variable: ['count++', 'it changed count'],
    'through a helper': ['add()', 'it changed list'],
    function: ['hook = () => 2', 'it changed hook'],
    env: ['env.SET = "1"', 'it changed the environment'],
    directory: ['cd("sub")', 'it changed the directory'],
    job: ['sh.start("sleep 60")', 'it left a job'],
    folder: ['tempDir()', 'it left a temporary folder'],
    instance: ['return new (class A {})()', 'its value cannot be kept'],
    secret: ['return [secret("hush" + "-hush")]', 'its value holds a secret'],
    outer: ['stage("always", {always: true}, 0)', 'something in it runs again'],
  };
  const skipped = {
    'tidied up': 'within({}, tempDir()); const job = sh.start("sleep 60"); defer(job.kill()); sh.start("true").wait()',
    'own variable': 'let own; stage("inner", () => { own = 1; })',
  };
  const stageFor = ([name, body]) => `kept = stage('${name}', () => { echo('${name}'); ${[body].flat()[0]}; });`;
  const {run, resume} = setUp(
    `let count = 0, kept, hook = () => 1; const list = [], add = () => list.push(1);
    ${Object.entries({...skipped, ...rows})
      .map(stageFor)
      .join('\n')}
    stage('unread', () => { echo('unread'); return [() => {}]; });
    cd('..'); ${LAST}`,
    {'sub/file': ''},
  );
  const {stderr} = await run();
  for (const [name, [, reason]] of Object.entries(rows))
    assert.ok(stderr.includes(`\n${name} would run again: ${reason}.`), `${name}\n${stderr}`);
  assert.doesNotMatch(stderr, /(inner|tidied up|own variable|unread) would/);
  const resumed = await resume();
  assert.deepEqual([resumed.status, wordsOf(resumed)], [0, Object.keys(rows)], resumed.stderr);
});

test('a value that is made a secret later leaves the record at once', async () => {
  const {run, resume, records} = setUp(
    `const token = secret(stage('Login', sh.text('echo tok_$((6 * 7))_key')));
    if (!exists('mended')) process.kill(process.pid, 'SIGKILL');
    echo(token.length);`,
  );
  await run();
  assert.doesNotMatch(fs.readFileSync(records()[0], 'utf8'), /"value"/);
  const resumed = await resume();
  assert.equal(resumed.stdout, '10\n');
  assert.match(resumed.stderr, /Login \(again: its value holds a secret\)/);
});

test('a variable that a skipped stage has made a secret stays masked', async () => {
  const {run, resume} = setUp(`stage('Login', () => void secret(env.TOKEN)); ${LAST} sh('printenv TOKEN');`);
  await run(undefined, {TOKEN: 'hush-hush'});
  const {stdout, stderr} = await resume([], {TOKEN: 'hush-hush'});
  assert.deepEqual([stdout, /Login skipped/.test(stderr)], ['***\n', true]);
});

test('a stage that would now do something else stops the run, past any catch, until --force', async () => {
  const script = `const {helper} = require('./lib.js'), version = readFile('version');
    try { stage('Publish', () => { helper(); echo(version, env.TAG); }); } catch {}
    ${LAST}`;
  const files = {'script.js': script, 'lib.js': 'exports.helper = () => 1; exports.other = () => 1;', version: '1'};
  const {project, run, resume} = setUp(script, files);
  await run();
  const changes = [
    [{version: '2'}, {}, 'the value of version'],
    [{'lib.js': files['lib.js'].replace('1', '2')}, {}, 'the code of helper'],
    [{'script.js': script.replace('helper();', 'helper(1);')}, {}, 'its code'],
    [{}, {TAG: 'next'}, '$TAG'],
    [
      {'script.js': script.replace("stage('Publish'", "var used = stage('Publish'")},
      {},
      'its value is not in the record',
    ],
  ];
  for (const [edit, env, cause] of changes) {
    project.write({...files, ...edit});
    const {status, stdout, stderr} = await resume([], env);
    assert.deepEqual([status, stdout], [2, ''], stderr);
    assert.ok(stderr.includes(`the stage Publish has passed, but ${cause}`), stderr);
  }
  project.write({...files, version: '2'});
  assert.deepEqual(wordsOf(await run(['--resume', '--force', 'script.js'])), ['2 undefined']);
});

test('a very large value is compared by its size and its start, with a warning', async () => {
  const {project, run, resume} = setUp(
    `const rows = Array.from({length: readJSON('count')}, (_, id) => ({id})); stage('First', () => echo(rows.at(-1))); ${LAST}`,
    {count: '200000'},
  );
  await run();
  project.write({count: '200001'});
  assertFailed(await resume(), 2, /the value of rows changed/);
  project.write({count: '200000'});
  const {status, stdout, stderr} = await resume();
  assert.deepEqual([status, stdout], [0, '']);
  assert.match(stderr, /skipped without a check of all of rows/);
});

test('layout, comments and other functions may be mended', async () => {
  const {project, run, resume} = setUp(`import {a, b} from './lib.js'; stage('First', () => echo(a('x'))); ${LAST}`, {
    'lib.js': 'export const a = (x) => x; export const b = () => 1;',
  });
  await run();
  project.write({
    'script.js': `import {b, a} from './lib.js';\nArray.from([], readFile);\nstage("First", () =>\n  // A comment\n  echo(a("x")),\n);\n${LAST}`,
    'lib.js': 'export const b = () => 2;\nexport const a = x => x;',
  });
  const resumed = await resume();
  assert.deepEqual([resumed.status, resumed.stdout], [0, ''], resumed.stderr);
});

test('tasks are resumed too: after the script was mended, but not past a change of their files', async () => {
  const script = `task('build', {inputs: 'in', outputs: 'out'}, sh('tee out <in'));
    task('publish', {needs: 'build'}, echo('publish'));
    task('default', {needs: 'publish'}, sh('false'));`;
  const {project, run, resume} = setUp(script, {in: 'a\n'});
  assert.deepEqual(wordsOf(await run()), ['a', 'publish']);
  assert.equal((await resume(['--list'])).status, 0);
  project.write({'script.js': `${script} // mended`});
  assert.deepEqual(wordsOf(await resume()), []);
  project.write({in: 'b\n'});
  assert.deepEqual(wordsOf(await resume()), ['b']);
});

/** Dies at the nth change of the record, before it or half way through. */
const KILLER = `const fs = require('node:fs'), {openSync, writeSync, renameSync} = fs;
  let record, left = Number(process.env.KILL_AT);
  const die = () => process.kill(process.pid, 'SIGKILL');
  fs.openSync = (file, flags, ...rest) => {
    const descriptor = openSync(file, flags, ...rest);
    if (/resume/.test(file)) record = descriptor;
    return descriptor;
  };
  fs.writeSync = (descriptor, bytes, from, length, position) => {
    // The system writes the header, which lies within one page, whole or not at all.
    if (descriptor === record && left-- === 0) die();
    if (descriptor === record && position > 0 && left-- === 0) die(writeSync(descriptor, bytes, from, length >> 1, position));
    return writeSync(descriptor, bytes, from, length, position);
  };
  fs.renameSync = (from, to) => (/resume/.test(to) && left-- === 0 && die(), renameSync(from, to));`;

test('killed at any boundary or in any write, a run loses no stage and repeats none unannounced', async () => {
  const script = `const log = (word) => require('node:fs').appendFileSync('log', word);
    const a = stage('a', () => (log('a'), 'A'));
    parallel({branch: stage('b', () => log('b'))});
    stage('c', () => log(a === 'A' ? 'c' : '?'));`;
  let at = 0;
  for (; ; at++) {
    const {project, run, resume} = setUp(script, {'killer.cjs': KILLER, log: ''});
    const {signal} = await run(undefined, {NODE_OPTIONS: '--require ./killer.cjs', KILL_AT: at});
    if (!signal) break;
    const before = project.read('log');
    const {status, stderr} = await resume();
    const told = `killed at ${at} after "${before}"\n${stderr}`;
    if (status === 2) assert.ok(before === '' && /nothing to resume/.test(stderr), told);
    if (status === 2) continue;
    // Only the stage that was under way may run twice, and then that is said.
    const isRepeated = before !== '' && stderr.includes(`▶ ${before.at(-1)} (again: it did not pass in the last run)`);
    assert.deepEqual(
      [status, project.read('log')],
      [0, before + 'abc'.slice(before.length - Number(isRepeated))],
      told,
    );
  }
  assert.equal(at, 19, 'three writes for each of six entries, and the rename');
});

test('a damaged record, or one of a later release, is refused', async () => {
  const {run, resume, records} = setUp(`stage('First', echo('first')); ${LAST}`);
  await run();
  const whole = fs.readFileSync(records()[0], 'latin1');
  const damaged = [
    '',
    whole.slice(0, 40),
    whole.slice(0, -1),
    whole.replace(/.*\n$/, ''),
    whole.replace('passed', 'begun!'),
  ];
  for (const text of [...damaged, whole.replace('resume 1', 'resume 2')]) {
    fs.writeFileSync(records()[0], text, 'latin1');
    const refused = await resume();
    assertFailed(refused, 2, damaged.includes(text) ? /is damaged/ : /later release/);
    assert.equal(refused.stdout, '');
  }
  assert.equal((await run()).stdout, 'first\n');
});

// Never write this sample afresh: it stands for the records that users hold. A new version gets a sample of its own.
test('a record of version 1 can be resumed', async () => {
  const fixture = (name) => fs.readFileSync(new URL(`fixtures/${name}`, import.meta.url));
  const {run, resume, records} = setUp(fixture('resume-1.txt'));
  await run();
  fs.writeFileSync(records()[0], fixture('resume-1.record'));
  const {status, stdout, stderr} = await resume([], {CHANNEL: 'beta'});
  assert.deepEqual([status, stdout], [0, 'collected\nfrom the sample 1970 [ 1 ]\n'], stderr);
});

test('so does a value that it names, and a secret that cannot be found again gets a warning', async () => {
  const {run, resume} = setUp(`const login = {token: sh.text('echo tok_$((6 * 7))_key')};
    stage('Named', () => [login].forEach(({token}) => secret(token)));
    stage('Fetched', () => void secret(sh.text('echo other_$((6 * 7))_key')));
    ${LAST} echo(login.token);`);
  await run();
  const {stdout, stderr} = await resume();
  assert.equal(stdout, '***\n');
  assert.deepEqual(stderr.match(/\w+(?= is skipped, so what it made a secret is not masked)/g), ['Fetched']);
});

test('a stage that passed in another directory is not taken for done', async () => {
  const {run, resume} = setUp(`within({cwd: tempDir()}, stage('Clone', sh('touch cloned'))); ${LAST}`);
  await run();
  assertFailed(await resume(), 2, /Clone has passed, but \$PWD changed/);
});
