import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript} from '../../support/project.mjs';

const AWAIT_FILE = `const awaitFile = (name) => { while (!exists(name)) sleep(5); };`;
const linesOf = ({stdout}) =>
  stdout
    .replace(/^(\[\w+\] +)+/gm, '')
    .trim()
    .split('\n');

test('task.run gives order, runs each task once, and leaves it its own folder and variables', async () => {
  const run = await runScript(
    `task('clean', echo('clean', pwd() === __dirname, env.WORD));
    task('build', {needs: 'clean'}, () => { sleep(20); echo('build'); });
    task('default', {cwd: 'sub', env: {WORD: 'set'}}, () => {
      ['clean'].forEach(task.run);
      echo(path.basename(pwd()), env.WORD);
      parallel(task.run('build'), () => { task.run('build'); echo('waited'); });
    });`,
    {files: {'sub/keep': ''}},
  );
  assert.deepEqual(linesOf(run), ['clean true undefined', 'sub set', 'build', 'waited']);
});

test('a failure in task.run can be caught, and a task that was cancelled is started again', async () => {
  const run = await runScript(`let tries = 0;
    task('bad', () => { echo('bad'); sh('exit 3'); });
    task('slow', () => { if (tries++ === 0) sleep('1h'); echo('slow', tries); });
    task('default', () => {
      for (const _ of [1, 2]) try { task.run('bad'); } catch (error) { echo(error.code); }
      try { timeout(50, task.run('slow')); } catch {}
      task.run('slow');
    });`);
  assert.deepEqual([run.status, linesOf(run)], [0, ['bad', '3', '3', 'slow 2']]);
});

test('task.run works at the top level and where it must block, but not under --help', async () => {
  const project = new Project({
    'a.js': `task('a', sh('echo a')); task('b', sh('echo b')); task('c', {needs: ['a', 'b']});
      new (class { constructor() { task.run('c'); } })(); echo('after');`,
  });
  const run = await project.tooling(['a.js']);
  assert.deepEqual([run.status, linesOf(run)], [0, ['a', 'b', 'after']]);
  assert.match((await project.tooling(['a.js', '--help'])).stdout, /^after\nTasks:\n {2}a\n/);
});

test('a cycle through task.run is named, also between tasks that run side by side', async () => {
  const project = new Project({
    'tasks.js': `task('a', task.run('b')); task('b', {needs: 'a'}); task('self', task.run('self'));
      task('x', () => { sleep(1); task.run('y'); }); task('y', () => { sleep(1); task.run('x'); });
      task('both', {needs: ['x', 'y']});`,
  });
  assertFailed(await project.tooling(['a']), 2, /cycle: a → b → a\n/);
  assertFailed(await project.tooling(['self']), 2, /cycle: self → self\n/);
  assertFailed(await project.tooling(['both']), 2, /cycle: (y → x → y|x → y → x)\n/);
});

test('as many bodies run at once as --jobs or task.jobs allows, and one that waits holds no place', async () => {
  const project = new Project({
    'tasks.js': `task.jobs = 2;
      let busy = 0, most = 0;
      const work = () => { most = Math.max(most, ++busy); while (most < Math.min(task.jobs, 3)) sleep(1); sleep(10); busy--; };
      for (const name of 'abcde') task(name, work);
      task('pair', () => { parallel(task.run('d'), task.run('e')); work(); });
      task('all', {needs: ['pair', 'a', 'b', 'c']}, echo(most));`,
  });
  for (const [flags, most] of [
    [[], 2],
    [['-j', '1'], 1],
    [['--jobs=3'], 3],
  ])
    assert.equal((await project.tooling([...flags, 'all'])).stdout, `${most}\n`);
  assertFailed(await runScript('task.jobs = 0'), 1, /task\.jobs must be a whole number/);
});

test('after a failure, a task that waits for a place does not start', async () => {
  const source = `task('bad', sh('exit 3')); task('next', echo('ran')); task('default', {needs: ['bad', 'next']});`;
  const run = await runScript(source, {flags: ['-j1']});
  assertFailed(run, 3, /next +not run/, /default +not run/);
  assert.equal(run.stdout, '');
});

test('--keep-going runs all that needs no failure, and reports each failure once', async () => {
  const run = await runScript(
    `${AWAIT_FILE}
    task('second', () => { awaitFile('failed'); sleep(50); throw new Error('sec' + 'ond fault'); });
    task('first', () => { defer(writeFile('failed', '')); sh('exit 3'); });
    task('fine', () => { awaitFile('failed'); echo('fine'); });
    task('after', {needs: 'first'}, echo('never'));
    task('caller', () => { task.run('second'); echo('never'); });
    task('all', {needs: ['second', 'after', 'fine']}, echo('never'));
    task('last', echo('last'));`,
    {args: ['all', 'caller', 'last', '--keep-going']},
  );
  assertFailed(run, 3, /after +not run/, /all +not run/, /caller +failed/);
  assert.equal(run.stderr.match(/second fault/g).length, 1);
  assert.deepEqual(linesOf(run), ['fine', 'last']);
});
