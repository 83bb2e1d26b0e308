// Tasks with their keys, store and lock, --resume and --watch.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {Project, TOOLING} from '../support/project.mjs';
import {until} from '../support/until.mjs';

async function printed(project, args, options) {
  const {status, stdout, stderr} = await project.tooling(args, options);
  assert.equal(status, 0, stderr);
  assert.doesNotMatch(stderr, /matches no file/);
  return stdout;
}

test('a task is skipped until an input or a variable changes, and another checkout restores its outputs', async () => {
  const files = {
    'src/deep/a.txt': 'a',
    '[id].js': '',
    'tasks.js': `task('build', {inputs: [path.join('src', '**'), '[id].js', '$Mode'], outputs: path.join('dist', 'out'), cache: true}, () => {
      echo('ran');
      mkdir('dist/out/deep');
      writeFile('dist/out/deep/made', readFile('src/deep/a.txt'));
    });`,
  };
  const [project, other] = [new Project(files), new Project(files)];
  const build = (where, MODE = '1') => printed(where, ['build'], {cwd: 'src', env: {MODE}});
  assert.deepEqual([await build(project), await build(project), await build(project, '2')], ['ran\n', '', 'ran\n']);
  assert.deepEqual([await build(other), other.read('dist/out/deep/made')], ['', 'a']);
  project.write({'src/deep/a.txt': 'b'});
  assert.deepEqual([await build(project, '2'), project.read('dist/out/deep/made')], ['ran\n', 'b']);
});

test('two processes take turns at a task, and the lock dies with its holder', async () => {
  const project = new Project({
    in: '',
    'tasks.js': `task('default', {inputs: 'in', outputs: 'out'}, () => {
      echo('began');
      if (!exists('go')) sleep(100_000);
      writeFile('out', '');
    });`,
  });
  const holder = project.start([...TOOLING, 'tasks.js']);
  await holder.shows(/began/);
  const waiter = project.start([...TOOLING, 'tasks.js']);
  await waiter.shows(/Waiting for another run/);
  assert.equal(waiter.stdout, '');
  project.write({go: ''});
  holder.child.kill();
  const {status, stdout} = await waiter.ended;
  assert.deepEqual([status, stdout], [0, 'began\n']);
});

test('--resume goes on after a kill and after a failure', async () => {
  const project = new Project({
    'release.js': `const version = stage('one', () => (echo('one'), 7));
      stage('two', () => { echo('two'); if (!exists('go')) sleep(100_000); });
      stage('three', () => echo(readFile('last'), version));`,
  });
  const killed = project.start([...TOOLING, 'release.js']);
  await killed.shows(/^two$/m);
  killed.child.kill();
  await killed.ended;
  const failed = await project.write({go: ''}).tooling(['--resume', 'release.js']);
  assert.deepEqual([failed.status, failed.stdout], [1, 'two\n'], failed.stderr);
  assert.match(failed.stderr, /--resume/);
  assert.equal(await printed(project.write({last: 'three'}), ['--resume', '.\\release.js']), 'three 7\n');
  assert.equal((await project.tooling(['--resume', 'release.js'])).status, 2);
});

test('--watch runs again when an input or the script changes, and ends the jobs of the run before', async (t) => {
  const script = (word) => `task('default', {inputs: path.join('src', '**'), outputs: 'out'}, () => {
    writeFile('out', String(Math.random()));
    const {pid} = sh.start(['node', '-e', 'setTimeout(() => {}, 100_000)']);
    echo('${word}', glob('src/**').map((file) => readFile(file)).join(''), pid);
  });`;
  const project = new Project({'tasks.js': script('old'), 'src/a': 'a'});
  const run = project.start([...TOOLING, '--watch', 'tasks.js']);
  // Under Wine, a process that is killed as it starts another can leave a fork that holds its pipes.
  t.after(() => (run.child.kill(), run.child.stdout.destroy(), run.child.stderr.destroy(), run.ended));
  const hasEnded = (pid) => () => {
    try {
      return !process.kill(Number(pid), 0);
    } catch {
      return true;
    }
  };
  const [, first] = await run.shows(/old a (\d+)/);
  await run.shows(/Waiting for a change/);
  project.write({'src/deep/b': 'b'});
  await run.shows(/old ab/);
  assert.ok(hasEnded(first)());
  project.write({'tasks.js': script('new')});
  await run.shows(/new ab/);
  fs.rmSync(project.path('src/a'));
  const [, last] = await run.shows(/new b (\d+)/);
  await until(() => /Waiting for a change\.\s*$/.test(run.stderr));
  assert.doesNotMatch(run.stderr, /out has changed/);
  run.child.kill();
  await until(hasEnded(last));
});
