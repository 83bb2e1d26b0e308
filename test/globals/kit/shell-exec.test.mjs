import assert from 'node:assert/strict';
import path from 'node:path';
import {test} from 'node:test';
import {assertPrinted, Project, ROOT, runScript} from '../../support/project.mjs';

// The two commands meet at a FIFO, so neither ends unless both run at once.
test('shell.exec and shell.cmd suspend, however they are reached', async () => {
  const run = await runScript(`
    const {exec} = shell;
    const alias = shell;
    const ways = [
      (command) => shell.exec(command),
      (command) => exec(command),
      (command) => alias.exec(command),
      (command) => shell.cmd('sh', '-c', command),
      (command) => shell.ShellString('').exec(command),
    ];
    sh('mkfifo fifo');
    for (const way of ways) echo(timeout('20s', parallel(way('echo >fifo').code, way('read _ <fifo; exit 3').code)).join());`);
  assertPrinted(run, '0,3\n'.repeat(5));
});

test('exec and cmd give what ShellJS itself gives', async () => {
  const calls = `
    const show = (result) => console.log(JSON.stringify([result.code, result.stdout, shell.error()]));
    shell.config.silent = true;
    show(shell.cmd('echo', '*.txt', 'd*', './d/*', '*.none', '(a b)', '${'x'.repeat(300)}*', '~/absent', 'a~'));
    show(shell.cmd('sh', '-c', 'echo $A $HOME; echo no >&2; exit 3', {env: {A: 'added'}}));
    show(shell.cmd('/bin/sh', '-c', 'echo $A $HOME', {env: {A: 'alone'}, extendEnv: false}));
    show(shell.exec('echo $A $HOME', {env: {A: 'alone'}}));
    show(shell.cmd('id', '-u', {uid: process.getuid() || 65534, cwd: '/'}));
    show(shell.exec(shell.ShellString('echo a'), null));
    show(shell.exec('echo a', {encoding: 'buffer'}));
    console.log(new shell.ShellString('out', 'err', 2).code);
    shell.set('-ef');
    shell.config.verbose = true;
    show(shell.cmd('echo', '*.txt'));
    try { shell.exec('exit 4'); } catch (error) { console.log(error.code, shell.errorCode()); }`;
  const library = JSON.stringify(path.join(ROOT, 'node_modules/shelljs'));
  const files = {'ours.js': calls, 'own.cjs': `const shell = require(${library});${calls}`};
  const project = new Project({...files, 'a.txt': '', 'b.txt': '', 'd/e': ''});
  const outcomeOf = ({status, stdout, stderr}) => ({status, stdout, stderr});
  const expected = outcomeOf(await project.exec([process.execPath, 'own.cjs']));
  assert.match(expected.stdout, /a\.txt b\.txt d [^]*\n4 4\n$/);
  assert.deepEqual(outcomeOf(await project.tooling(['ours.js'])), expected);
  assert.deepEqual(outcomeOf(await project.tooling(['own.cjs'])), expected);
});

test('cmd expands patterns in the folder of the scope, and names an option that it ignores', async () => {
  const script = `within({cwd: 'd'}, echo(shell.cmd('echo', '*', {preferLocal: true}).stdout.trim()));`;
  const {stdout, stderr} = await runScript(script, {files: {'d/e': ''}});
  assert.equal(stdout, 'e\n');
  assert.match(stderr, /script\.js:1.*shell\.cmd ignores the option preferLocal/);
});
