import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, TOOLING} from '../support/project.mjs';
import {openTerminal} from '../support/terminal.mjs';

const project = new Project({
  'tasks.ts': `const where: string = pwd();
    task('build', {description: 'Compile'}, echo(where === __dirname, env.PWD === where, argv.join()));
    task('@shop/ui', echo('ui'));`,
  'src/tasks.js': `echo('a module of the application');`,
  'src/tasks.md': '- [ ] write tests',
  'src/build/keep': '',
  'src/hello': `echo('file');`,
  'web/tasks.js': `task('build', echo('web'));`,
});
const inSource = (args, options) => project.tooling(args, {cwd: 'src', ...options});

test('a word that is no file is a task of the nearest file that has tasks, run in its folder', async () => {
  assert.equal((await inSource(['--trace', 't.json', 'build'])).stdout, 'true true build\n');
  assert.ok(project.has('src/t.json'));
  assert.equal((await inSource(['@shop/ui'])).stdout, 'ui\n');
  assert.equal((await project.tooling(['build'], {cwd: 'web'})).stdout, 'web\n');
});

test('a file wins, and what looks like a script is a missing script', async () => {
  assertPrinted(await inSource(['hello']), 'file\n');
  for (const name of ['biuld.js', './lint', 'bin/lint', 'notes.md'])
    assertFailed(await inSource([name]), 2, /no such file/);
  assertFailed(await inSource(['biuld']), 2, /no task named biuld\. Did you mean build\?/);
  assertFailed(await new Project().tooling(['build']), 2, /Nor is there a tasks\.js/);
});

test('a task may be named after the file that it makes', async () => {
  const built = new Project({
    'tasks.js': `for (const name of ['app.o', 'stamp']) task(name, echo('task')); task('VERSION', 1);`,
    stamp: '',
    VERSION: '1.2',
    'app.o': Buffer.from('7f454c46020101000000ff', 'hex'),
    wide: Buffer.from(`echo('UTF-16')`, 'utf16le'),
  });
  assert.equal((await built.tooling(['app.o'])).stdout, 'task\n');
  assert.equal((await built.tooling(['stamp'])).stdout, 'task\n');
  assert.match((await built.tooling(['VERSION'])).stderr, /both a file and a task.*tooling tasks\.js VERSION/);
  assertPrinted(await built.tooling(['./VERSION']), '');
  assertPrinted(await built.tooling(['wide']), 'UTF-16\n');
});

test("make's way to set a variable gets the way to do it here", async () => {
  assertFailed(await inSource(['build', 'PREFIX=out']), 2, /put it first: PREFIX=out tooling/);
});

test('--list, and the command alone on a terminal, list its tasks', async () => {
  assertPrinted(await inSource(['--list']), 'build     Compile\n@shop/ui\n');
  assertPrinted(await inSource(['--list'], {input: `task('piped', 1)`}), 'piped\n');
  assertFailed(await inSource([]), 2, /Name a script/);
  const {status, screen} = await openTerminal(project, TOOLING).ended;
  assert.equal(status, 0);
  assert.match(screen, /build +Compile/);
});

test("another user's file in a shared folder is not run", {skip: process.getuid?.() !== 0}, async () => {
  const shared = new Project({'tasks.js': `task('build', echo('ran'));`});
  fs.chmodSync(shared.dir, 0o1777);
  fs.chownSync(shared.path('tasks.js'), 12345, 12345);
  assertFailed(await shared.tooling(['build']), 2, /belongs to another user/);
});
