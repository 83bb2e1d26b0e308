import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {Project, TOOLING} from '../../support/project.mjs';

const SCRIPT = `require('./lib.js');
task('default', {inputs: ['src', '!src/*.md'], outputs: 'out/*.js'}, () => {
  echo('ran');
  mkdir('out');
  writeFile('out/app.js', '');
  if (env.FAIL) exit(1);
});`;

function setUp(files) {
  const project = new Project({'script.js': SCRIPT, 'lib.js': '', 'src/a': 'one', ...files});
  const runs = async (flags = [], env = {}) =>
    (await project.tooling([...flags, 'script.js'], {env})).stdout === 'ran\n';
  return {project, runs};
}

test('a task runs again exactly when an input, the script or an output has changed', async () => {
  const {project, runs} = setUp({'src/big': 'x'.repeat(100_000)});
  assert.ok(await runs());
  fs.utimesSync(project.path('src/a'), 1, 1);
  project.write({'src/notes.md': 'ignored'});
  const skipped = await project.tooling(['script.js']);
  assert.deepEqual([skipped.stdout, skipped.stderr], ['', '○ default skipped: it is up to date\n']);
  const changes = {
    'the end of a large file': () => project.write({'src/big': `${'x'.repeat(99_999)}y`}),
    'a new hidden file': () => project.write({'src/deep/.new': ''}),
    'a new name': () => fs.renameSync(project.path('src/a'), project.path('src/b')),
    'an imported file': () => project.write({'lib.js': '// changed'}),
    'a lost output': () => fs.rmSync(project.path('out/app.js')),
  };
  for (const [name, change] of Object.entries(changes)) {
    change();
    assert.ok(await runs(), name);
  }
  assert.equal(await runs(), false);
});

test('only a real success counts: --force runs, and neither a failure nor a dry run is recorded', async () => {
  const {runs} = setUp({'out/app.js': ''});
  const order = [
    await runs(['--dry-run']),
    await runs(),
    await runs(['--force'], {FAIL: '1'}),
    await runs(),
    await runs(),
  ];
  assert.deepEqual(order, [true, true, true, true, false]);
});

test('inputs are read after the needs have run', async () => {
  const script = `task('make', writeFile('made', env.TEXT)); task('default', {needs: 'make', inputs: 'made'}, echo('ran'));`;
  const {runs} = setUp({'script.js': script});
  assert.deepEqual(
    [await runs([], {TEXT: 'a'}), await runs([], {TEXT: 'a'}), await runs([], {TEXT: 'b'})],
    [true, false, true],
  );
});

test('inputs that match nothing, and a cache that cannot be used, mean that the task runs', async () => {
  const {project, runs} = setUp({'script.js': `task('default', {inputs: env.INPUTS}, echo('ran'))`});
  assert.match((await project.tooling(['script.js'], {env: {INPUTS: 'scr'}})).stderr, /match no file/);
  assert.ok(await runs([], {INPUTS: 'scr'}));
  const broken = {INPUTS: 'src', TOOLING_CACHE_DIR: project.path('lib.js')};
  assert.deepEqual([await runs([], broken), await runs([], broken)], [true, true]);
});

test('a file that the task loads counts as its script, and a failure by exitCode is no success', async () => {
  const project = new Project({
    'script.js': `task('default', {inputs: 'in', outputs: ['out/*', '!out/*.map']}, () => require('./helper.js').run());`,
    in: '',
    'out/made': '',
  });
  const printed = [];
  for (const body of ["echo('a')", "echo('b')", "echo('c'); process.exitCode = 1"]) {
    project.write({'helper.js': `exports.run = () => { ${body} };`});
    for (let round = 0; round < 2; round++) printed.push((await project.tooling(['script.js'])).stdout.trim());
  }
  assert.deepEqual(printed, ['a', '', 'b', '', 'c', 'c']);
});

/** Runs script.js, and gives the words that it printed with what it said. */
function runnerOf(files) {
  const project = new Project(files);
  async function run(args = [], env = {}) {
    const {stdout, stderr, status} = await project.tooling(['script.js', ...args], {env});
    return {ran: stdout.replace(/^\[.*?\] */gm, '').trim(), stderr, status};
  }
  return {project, run};
}

async function assertEachChangeRuns({project, run}, changes) {
  assert.equal((await run()).ran, 'ran');
  for (const [name, change] of changes) {
    assert.equal((await run()).ran, '', `before ${name}`);
    change(project);
    const {ran, stderr} = await run();
    assert.equal(ran, 'ran', name);
    assert.ok(stderr.includes(`(${name} changed)`), `${name} in ${stderr}`);
  }
}

test('the reason names the file: a mode, an output, JSON that is loaded, or what a step has read', async () => {
  const runner = runnerOf({
    'script.js': `require('./loaded.json');
      task('default', {inputs: 'in', outputs: 'dist'}, () => {
        echo('ran');
        readJSON('read.json'); exists('maybe'); readdir('listed'); glob('*.txt');
        cp('tree', 'dist', {recursive: true});
        exists('dist/deep/file'); glob('dist/**');
      });`,
    ...{in: '', 'loaded.json': '1', 'read.json': '1', 'listed/a': '', 'tree/deep/file': 'a'},
  });
  const write = (name, text) => (project) => project.write({[name]: text});
  await assertEachChangeRuns(runner, [
    ['in', (project) => fs.chmodSync(project.path('in'), 0o755)],
    ['dist/deep/file', write('dist/deep/file', 'edited')],
    ['loaded.json', write('loaded.json', '2')],
    ['read.json', write('read.json', '2')],
    ['maybe', write('maybe', '')],
    ['listed', write('listed/b', '')],
    ['the matches of *.txt', write('new.txt', '')],
    ['tree', write('tree/deep/file', 'b')],
  ]);
});

test('a file that has settled is known by its times, and an edit that hides them is still seen', async () => {
  const {project, run} = runnerOf({
    'script.js': "task('default', {inputs: 'in'}, () => echo(require('fs').readFileSync('in', 'utf8')))",
    in: 'a',
  });
  // This tells of each time that the file is opened.
  project.write({
    'spy.cjs': `const fs = require('fs'), {openSync} = fs, {now} = Date;
      fs.openSync = (file, ...rest) => (String(file).endsWith('/in') && console.error('opened'), openSync(file, ...rest));
      if (process.env.LATER) Date.now = () => now() + 60_000;`,
  });
  const spied = (LATER) => run([], {NODE_OPTIONS: '--require ./spy.cjs', LATER});
  fs.utimesSync(project.path('in'), 1, 1);
  await run();
  assert.match((await spied('1')).stderr, /opened/);
  assert.doesNotMatch((await spied('1')).stderr, /opened/);
  project.write({in: 'b'});
  fs.utimesSync(project.path('in'), 1, 1);
  assert.equal((await spied('1')).ran, 'b');
});

test('arguments, a variable of its own and a named variable each count', async () => {
  const {run} = runnerOf({
    'script.js': `task('a', {inputs: ['script.js', '$NAMED'], arguments: [{name: '[word]'}], env: {OWN: env.GIVEN}}, echo('ran'));`,
  });
  const steps = [[['a']], [['a']], [['a', 'x']], [['a', 'x'], {GIVEN: '1'}], [['a', 'x'], {GIVEN: '1', NAMED: ''}]];
  const said = [];
  for (const step of steps) said.push((await run(...step)).stderr.split('\n')[0]);
  assert.deepEqual(said, [
    '▶ a',
    '○ a skipped: it is up to date',
    '▶ a (its arguments changed)',
    '▶ a ($OWN changed)',
    '▶ a ($NAMED changed)',
  ]);
});

test('a need without outputs counts by its key, through a task that only groups', async () => {
  const runner = runnerOf({
    'script.js': `task('check', {inputs: 'rules'}, sh('true')); task('group', {needs: 'check'});
      task('default', {needs: 'group', inputs: 'in'}, echo('ran'));`,
    ...{rules: 'a', in: ''},
  });
  await assertEachChangeRuns(runner, [['what group made', (project) => project.write({rules: 'b'})]]);
});

test('a task that runs another by task.run is not skipped past it', async () => {
  const {project, run} = runnerOf({
    'script.js': `task('lib', {inputs: 'lib', outputs: 'lib.out'}, sh('tee lib.out <lib'));
      task('default', {inputs: 'script.js'}, () => task.run('lib'));`,
  });
  for (const [lib, printed] of [
    ['a', 'a'],
    ['a', ''],
    ['b', 'b'],
  ]) {
    project.write({lib});
    assert.equal((await run()).ran, printed);
  }
});

test('an input that was changed and changed back during a run is not recorded, unless the task does that itself', async () => {
  const {run} = runnerOf({
    'script.js': `task('default', {inputs: 'in', outputs: 'out'}, sh('echo b >in; cp in out; echo a >in; echo ran'))`,
    in: 'a\n',
  });
  await run();
  assert.match((await run()).stderr, /in changed while it last ran/);
  assert.equal((await run()).ran, '');
});

test('outputs among the inputs do not make a task run twice', async () => {
  const runner = runnerOf({
    'script.js': `task('default', {inputs: 'src', outputs: 'src/made'}, sh('echo $RANDOM$$ >src/made; echo ran'))`,
    'src/a': '',
  });
  await assertEachChangeRuns(runner, [['src/a', (project) => project.write({'src/a': 'b'})]]);
});

test('work that a task has left going on counts when it has ended, well or badly', async () => {
  const bodies = [
    "[1].forEach(async () => { await sh('test ! -e bad'); })",
    "setTimeout(() => sh('test ! -e bad'), 50)",
  ];
  for (const body of bodies) {
    const {project, run} = runnerOf({
      'script.js': `task('default', {inputs: 'script.js'}, () => { echo('ran'); ${body}; })`,
      bad: '',
    });
    const outcomes = [await run()];
    fs.rmSync(project.path('bad'));
    outcomes.push(await run(), await run());
    assert.deepEqual(
      outcomes.map(({ran, status}) => `${status} ${ran}`),
      ['1 ran', '0 ran', '0 '],
      body,
    );
  }
});

test('a task stays recorded when a later one fails', async () => {
  const {run} = runnerOf({
    'script.js': `task('a', {inputs: 'script.js'}, echo('ran')); task('b', sh('false')); task('c', exit(3));`,
  });
  assert.deepEqual(
    [(await run(['a', 'b'])).ran, (await run(['a', 'c', '--force'])).ran, (await run(['a'])).ran],
    ['ran', 'ran', ''],
  );
});

test('processes take turns: the second skips what the first has made, and takes over if that is killed', async () => {
  for (const isKilled of [false, true]) {
    const project = new Project({
      'script.js': `task('default', {inputs: 'script.js', outputs: 'out'}, sh('echo ran; until [ -e go ]; do sleep 0.02; done; touch out'))`,
    });
    const first = project.start([...TOOLING, 'script.js']);
    await first.shows(/ran/);
    const second = project.start([...TOOLING, 'script.js']);
    await second.shows(/Waiting for another run of default/);
    if (isKilled) first.child.kill('SIGKILL');
    if (isKilled) await second.shows(/ran/);
    project.write({go: ''});
    const [, {status, stdout}] = await Promise.all([first.ended, second.ended]);
    assert.deepEqual([status, stdout], [0, isKilled ? 'ran\n' : '']);
  }
});

test('once its folders have settled, a new input is still seen: deep down, behind a link, or at another start', async () => {
  const {project, run} = runnerOf({
    'script.js': "task('default', {inputs: ['{src,more}/**/*.js', 'one/*/fixed']}, echo('ran'))",
    'later.cjs': 'const {now} = Date; Date.now = () => now() + 60_000;',
    ...{'src/a.js': '', 'src/deep/er/notes': '', 'outside/notes': '', 'one/a/fixed': '', 'one/b/other': ''},
  });
  fs.symlinkSync('../outside', project.path('src/linked'));
  fs.symlinkSync('../target', project.path('src/broken.js'));
  const runner = {project, run: () => run([], {NODE_OPTIONS: '--require ./later.cjs'})};
  const added = (name, file = name) => [name, () => project.write({[file]: ''})];
  await assertEachChangeRuns(runner, [
    added('src/deep/er/b.js'),
    added('src/linked/c.js', 'outside/c.js'),
    added('src/broken.js', 'target'),
    added('more/d.js'),
    added('one/b/fixed'),
  ]);
});

test('a file whose name is not UTF-8 is not passed over', {skip: process.platform !== 'linux'}, async () => {
  for (const folder of ['src', 'out']) {
    const {project, run} = runnerOf({
      'script.js': "task('default', {inputs: 'src', outputs: 'out'}, echo('ran'))",
      'src/a': '',
      'out/a': '',
    });
    fs.writeFileSync(Buffer.from(project.path(`${folder}/caf\xe9`), 'latin1'), '');
    await run();
    assert.match((await run()).stderr, /its key cannot cover the file/);
  }
});
