import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../../support/project.mjs';

const AWAIT_FILE = `const awaitFile = (name) => { while (!exists(name)) sleep(5); };`;

test('named tasks run after the top level, in order, each once', async () => {
  const {stdout, status} = await runScript(
    `task('b', {needs: 'base'}, echo('b', late, argv.join()));
    task('a', {needs: ['base']}, echo('a'));
    task('base', async () => { await sleep(1); echo('base'); });
    task('alias', {needs: ['a']});
    task('default', echo('never'));
    const late = sh.text('echo late');`,
    {args: ['alias', 'b', 'a', '-x', 'word']},
  );
  assert.deepEqual([status, stdout], [0, 'base\na\nb late alias,b,a,-x,word\n']);
});

test('a task starts as soon as its own needs are done, beside the others, with its lines labelled', async () => {
  const {stdout} = await runScript(`${AWAIT_FILE}
    task('default', {needs: ['slow', 'second']}, echo('all'));
    task('slow', () => { writeFile('begun', ''); awaitFile('done'); });
    task('first', () => { awaitFile('begun'); echo('1'); });
    task('second', {needs: 'first'}, () => { echo('2'); writeFile('done', ''); });
  `);
  assert.equal(stdout, '[first] 1\n[second] 2\nall\n');
});

test('a failure cancels the tasks beside it, and starts none that need it', async () => {
  const run = await runScript(`${AWAIT_FILE}
    task('default', {needs: ['slow', 'after']}, echo('never'));
    task('slow', () => { defer(echo('tidied')); writeFile('begun', ''); sh('sleep 100'); });
    task('bad', () => { awaitFile('begun'); sh('exit 9'); });
    task('after', {needs: 'bad'}, echo('never'));
  `);
  assertFailed(
    run,
    9,
    /script\.js:4/,
    /Summary\n.*slow +cancelled.*\n.*bad +failed.*\n.*after +not run\n.*default +not run\n\n✖/,
  );
  assert.equal(run.stdout, '[slow] tidied\n');
});

test('cd and defer stay in their task', async () => {
  const source = `task('a', () => { defer(echo('left')); cd('sub'); }); task('b', echo(pwd() === __dirname));`;
  assert.equal((await runScript(source, {files: {'sub/keep': ''}, args: ['a', 'b']})).stdout, 'left\ntrue\n');
});

test('unknown names and cycles are status 2, before any task runs', async () => {
  const project = new Project({
    'script.js': `task('build', echo('ran')); task('lost', {needs: 'biuld'});
      task('a', {needs: 'b'}); task('b', {needs: ['build', 'c']}); task('c', {needs: 'b'});`,
  });
  const cases = [
    [['build', 'bulid'], /no task named bulid\. Did you mean build\?/],
    [[], /no task named default\. The tasks are: build, lost, a, b, c\./],
    [['build', 'lost'], /lost needs biuld, but/],
    [['a'], /cycle: b → c → b\n/],
  ];
  for (const [names, pattern] of cases) {
    const run = await project.tooling(['script.js', ...names]);
    assertFailed(run, 2, pattern);
    assert.equal(run.stdout, '');
  }
});

test('a wrong definition is an error at its line', async () => {
  const run = await runScript(`task('default', task('late', 1));
    for (const define of [() => task('default', 1), () => task('a', {need: 'b'}, 1), () => task('-a', 1), () => task('a')])
      try { define(); } catch (error) { echo(error.message); }`);
  assert.match(run.stdout, /defined twice.*\n.*Did you mean needs\?\n.*not start with -.*\nExpected task\(/);
  assertFailed(run, 1, /would never run/, /script\.js:1/);
});

test('--list shows the tasks, also those of imported files, and runs none', async () => {
  const files = {
    'tasks.js': `if (true) {\n  task('lint', {description: 'Check the style'}, echo('ran'));\n  task('default', {needs: 'lint'});\n}`,
  };
  for (const source of [`import './tasks.js';`, `for (const name of ['tasks']) require('./' + name);`])
    assertPrinted(
      await runScript(source, {files, flags: ['--list']}),
      'lint     Check the style\ndefault  (needs lint)\n',
    );
});

test('--list does not run a script that has no tasks', async () => {
  const source = `// This task deploys.\nimport fs from 'node:fs'; require('./lib.js'); fs.writeFileSync('deployed', '');`;
  const run = await runScript(source, {files: {'lib.js': 'exports.task = 1;'}, flags: ['--list']});
  assertFailed(run, 2, /script\.js defines no tasks/);
  assert.equal(run.project.has('deployed'), false);
});

test('options can come from a variable, and a task keeps the within that it is defined in', async () => {
  const {status, stdout} = await runScript(
    `const options = {needs: ['inner', 'late']};
    task('default', options);
    within({cwd: 'sub', env: {WORD: 'set'}}, task('inner', sh('echo $WORD; ls')));
    task('late', {needs: 'inner'}, late);
    task('unused', late);
    const late = () => echo('late');`,
    {files: {'sub/file': ''}},
  );
  assert.deepEqual([status, stdout], [0, 'set\nfile\nlate\n']);
});
