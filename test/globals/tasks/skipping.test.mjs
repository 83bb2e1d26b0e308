import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {Project} from '../../support/project.mjs';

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
