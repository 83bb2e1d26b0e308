import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript} from '../../support/project.mjs';

const TASKS = `task('clean', (...given) => echo('clean', given.length));
  task('test', {
    description: 'Run the tests',
    arguments: [{name: '[files...]'}],
    options: [{flags: '--grep <text>', description: 'only those that match', default: '.'}, {flags: '--watch'}],
  }, (given) => echo(JSON.stringify(given)));
  task('ship', {needs: ['clean', 'test'], arguments: [{name: '<place>'}]}, ({args}) => echo(args[0]));
  task('check', {needs: 'test'});`;
const project = new Project({'tasks.js': TASKS});
const printed = async (line, from = project) => (await from.tooling(line.split(' '))).stdout;

test("a task with parameters takes the rest of the words, but for the runner's flags", async () => {
  assert.equal(
    await printed('clean test a.js --force clean -j 2 --grep x --watch -- --force'),
    'clean 0\n{"args":[["a.js","clean","--force"]],"options":{"grep":"x","watch":true}}\n',
  );
});

test('one that is only needed gets its defaults, or the words that follow its name', async () => {
  assert.equal(await printed('check'), '{"args":[[]],"options":{"grep":"."}}\n');
  assert.equal(await printed('check test a'), '{"args":[["a"]],"options":{"grep":"."}}\n');
});

test('wrong use is status 2 before any task runs', async () => {
  for (const [line, pattern] of [
    ['clean test --gerp x', /unknown option '--gerp'/],
    ['clean ship', /argument 'place'[^]*task ship/],
  ]) {
    const run = await project.tooling(line.split(' '));
    assertFailed(run, 2, pattern);
    assert.equal(run.stdout, '');
  }
});

test('--help describes the tasks that are named, and runs none', async () => {
  assert.match(
    await printed('test --help'),
    /^Usage: test \[options\] \[files\.\.\.\]\n\nRun the tests\n[^]*only those/,
  );
  assert.match(await printed('ship -h'), /^Usage: ship \[options\] <place>\n\n\(needs clean, test\)/);
  assert.doesNotMatch(await printed('clean --help'), /clean 0/);
});

test('cli and a task each get their own options', async () => {
  const both = new Project({
    'tasks.js': `echo(cli({options: [{flags: '--region <name>'}]}).options.region);\n${TASKS}`,
  });
  assert.equal(await printed('test --grep x a --region eu', both), 'eu\n{"args":[["a"]],"options":{"grep":"x"}}\n');
  assert.match(await printed('test --help', both), /only those/);
  assert.match(await printed('clean --help', both), /--region/);
  assertFailed(await both.tooling(['clean', '--gerp', 'test']), 2, /no option --gerp/);
});

test('cwd and env are those of within, and inputs start from that folder', async () => {
  const source = `within({env: {OUTER: 1}}, task('a', {cwd: 'web', env: {MODE: 'test'}, inputs: 'in'}, sh('echo $OUTER $MODE; cat in')));
    task('b', sh('echo "[$MODE]"')); task('lost', {cwd: 'nowhere'}, 1);`;
  const {stdout, project} = await runScript(source, {files: {'web/in': 'text\n'}, args: ['a', 'b']});
  assert.equal(stdout, '1 test\ntext\n[]\n');
  assert.equal(await printed('script.js a', project), '');
  assertFailed(await project.tooling(['script.js', 'lost']), 1, /task lost: the cwd does not exist/);
});
