import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, Project, TOOLING} from '../support/project.mjs';
import {KEYS, openTerminal} from '../support/terminal.mjs';
import {until} from '../support/until.mjs';

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function watching(t, files, args = ['--watch', 'tasks.js'], options = {}) {
  const project = new Project(files);
  const run = project.start([...TOOLING, ...args], options);
  t.after(() => (run.child.kill(), run.ended));
  let seen = {stdout: 0, stderr: 0};
  /** Waits for the end of the next run, and gives what has been printed since the last. */
  async function next(change = () => {}) {
    await (typeof change === 'function' ? change() : project.write(change));
    await until(
      () => run.stderr.slice(seen.stderr).includes('Waiting for a change'),
      () => `a run in:\n${run.stdout}\n${run.stderr}`,
    );
    // The two streams are read apart.
    await new Promise((resolve) => setTimeout(resolve, 30));
    const printed = run.stdout.slice(seen.stdout);
    seen = {stdout: run.stdout.length, stderr: run.stderr.length};
    return printed.trim();
  }
  const causes = () => [...run.stderr.matchAll(/^(.*) has changed\.$/gm)].map(([, path]) => path);
  return {project, run, next, causes};
}

const LIST = `task('default', {inputs: ['src/**/*.txt', '!**/skipped.txt']}, () => { sh('find src -name "*.txt" 2>/dev/null | sort | xargs -r cat'); });`;

test('an input that changes, appears or goes starts a run, and nothing else does', async (t) => {
  const {project, next, causes} = watching(t, {'tasks.js': LIST});
  assert.equal(await next(), '');
  assert.equal(await next({'src/a.txt': 'a'}), 'a');
  project.write({'src/a.txt': 'a', 'src/other.md': '', 'src/skipped.txt': ''});
  await new Promise((resolve) => setTimeout(resolve, 200));
  assert.equal(await next({'src/deep/er/b.txt': 'b'}), 'ab');
  assert.equal(await next({'src/deep/er/b.txt': 'c'}), 'ac');
  assert.equal(await next(() => fs.rmSync(project.path('src/a.txt'))), 'c');
  assert.deepEqual(causes(), ['src/a.txt', 'src/deep/er/b.txt', 'src/deep/er/b.txt', 'src/a.txt']);
});

test('a folder that is replaced, and a file that an editor renames into place, are still watched', async (t) => {
  const {project, next} = watching(t, {'tasks.js': LIST, 'src/in/a.txt': '0'});
  await next();
  for (const folder of ['src/in', 'src']) {
    const replace = () => (fs.rmSync(project.path(folder), {recursive: true}), project.write({'src/in/a.txt': folder}));
    assert.equal(await next(replace), folder);
    const save = () => (
      project.write({'a.tmp': 'saved'}),
      fs.renameSync(project.path('a.tmp'), project.path('src/in/a.txt'))
    );
    assert.equal(await next(save), 'saved');
  }
});

test('script files, their JSON and what steps read count, and no fault ends the watching', async (t) => {
  const {run, next} = watching(t, {
    'tasks.js': 'a syntax error',
    'lib.js': `export const word = 'one';`,
    'a.json': '1',
    'b.json': '2',
  });
  await next();
  const source = `import {word} from './lib.js'; import a from './a.json'; echo(word, a, readJSON('b.json'), exists('c'), glob('*.md').length, stdin().length);`;
  assert.equal(await next({'tasks.js': source}), 'one 1 2 false 0 0');
  assert.equal(await next({'lib.js': `export * from './more.js';`}), '');
  assert.equal(await next({'more.js': `export const word = 'two';`}), 'two 1 2 false 0 0');
  assert.equal(await next({'a.json': '3'}), 'two 3 2 false 0 0');
  assert.equal(await next({'b.json': '{'}), '');
  assert.equal(await next({'b.json': '4'}), 'two 3 4 false 0 0');
  assert.equal(await next({c: ''}), 'two 3 4 true 0 0');
  assert.equal(await next({'d.md': ''}), 'two 3 4 true 1 0');
  assert.match(run.stderr, /SyntaxError[^]*Failed \(status 1\)/);
});

test('what a skipped task read last time, and the inputs of one that did not run, count too', async (t) => {
  const files = {
    'tasks.js': `task('read', {inputs: 'tasks.js'}, () => echo(readFile('colour')));
      task('bad', {needs: 'read'}, sh('exit 3'));
      task('default', {needs: 'bad', inputs: 'later'}, 1);`,
    colour: 'red',
    later: '',
  };
  const {next} = watching(t, files, ['default', '--watch']);
  assert.equal(await next(), 'red');
  assert.equal(await next({later: 'new'}), '');
  assert.equal(await next({colour: 'tan'}), 'tan');
});

test('a run is not set off by what it writes, but an edit of a file that it rewrites counts', async (t) => {
  const {project, next, causes} = watching(t, {
    'tasks.js': `writeJSON('count.json', readJSON('count.json') + 1);
      within({cwd: tempDir()}, () => { sh('echo x >temporary'); readFile('temporary'); readdir('.'); sh('rm temporary; sleep 0.1'); });
      task('generate', sh('echo $RANDOM$$ >generated.in'));
      task('format', {needs: 'generate', inputs: '*.src', outputs: '*.src'}, sh('echo $$ >>a.src; sleep 0.1'));
      task('default', {needs: 'format', inputs: ['*.in', '*.out'], outputs: 'result.out'}, () => {
        sh('echo $RANDOM$$ >result.out');
        appendFile('log.in', 'x');
        sleep(100);
      });`,
    'count.json': '0',
    'a.src': '',
  });
  await next();
  await next({'a.src': 'edited'});
  await next({'count.json': '10'});
  assert.deepEqual([causes(), project.read('count.json').trim()], [['a.src', 'count.json'], '11']);
});

test('a command that makes what the script found missing is not cancelled for it', async (t) => {
  const {project, next} = watching(t, {
    'tasks.js': `if (!exists('deps')) sh('mkdir deps; sleep 0.3; echo installed');`,
  });
  assert.equal(await next(), 'installed');
  assert.equal(await next(() => fs.rmdirSync(project.path('deps'))), 'installed');
});

test('the old run is cancelled, and has cleaned up, before the next starts', async (t) => {
  const {project, run} = watching(t, {
    'tasks.js': `const word = readFile('in'); defer(() => { sleep(word === 'one' ? 1200 : 0); echo('left', word); }); echo('began', word); sh('sleep 100');`,
    in: 'one',
  });
  await run.shows(/began one/);
  project.write({in: 'two'});
  await run.shows(/began two/);
  run.child.kill();
  const {stdout, signal} = await run.ended;
  assert.deepEqual([stdout, signal], ['began one\nleft one\nbegan two\nleft two\n', 'SIGTERM']);
});

test('a job lives until the next change, and does not outlive a watcher that is killed', async (t) => {
  const {project, run, next} = watching(t, {
    'tasks.js': `task('style', {inputs: 'tasks.js'}, echo('style'));
      task('default', {needs: 'style', inputs: 'in'}, () => { sh.start('echo $$ >pid; echo up; exec sleep 100', {quiet: true}).waitFor('up'); });`,
    in: 'one',
  });
  assert.equal(await next(), 'style');
  const first = Number(project.read('pid'));
  assert.ok(isAlive(first));
  assert.equal(await next({in: 'two'}), '');
  const second = Number(project.read('pid'));
  assert.deepEqual([isAlive(first), isAlive(second)], [false, true]);
  run.child.kill('SIGKILL');
  await until(() => !isAlive(second));
});

test('a run that blocks is stopped too', async (t) => {
  const {project, run} = watching(t, {
    'tasks.js': `echo(readFile('in')); new (class { constructor() { sleep('1h'); } })();`,
    in: 'one',
  });
  await run.shows(/one/);
  project.write({in: 'two'});
  await run.shows(/two/);
});

test('polling finds changes too', async (t) => {
  const {next} = watching(t, {'tasks.js': LIST, 'src/a.txt': 'a'}, undefined, {env: {CHOKIDAR_USEPOLLING: '1'}});
  assert.equal(await next(), 'a');
  assert.equal(await next({'src/a.txt': 'bb'}), 'bb');
});

test('Ctrl-C ends it, after the cleanup of the run', async () => {
  const project = new Project({'a.js': `defer(echo('tidied')); sh('echo began; sleep 100');`});
  const terminal = openTerminal(project, [...TOOLING, '--watch', 'a.js']);
  await terminal.shows(/began/);
  terminal.type(KEYS.interrupt);
  const {status, screen} = await terminal.ended;
  assert.deepEqual([status, /tidied$/.test(screen)], [130, true]);
});

test('what comes from stdin cannot be run again', async () => {
  assertFailed(await new Project().tooling(['--watch'], {input: 'echo(1)'}), 2, /cannot read stdin again/);
});
