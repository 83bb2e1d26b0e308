import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

const files = {'a/list.txt': 'pear\nfig\npear\n', 'a/sub/keep': ''};

test('commands and pipes work in the folder of the scope, and leave the process where it is', async () => {
  const run = await runScript(
    `within({cwd: 'a'}, () => {
      shell.cat('list.txt').sort().uniq().to('sorted');
      shell.cd('sub');
      shell.ShellString('new').to('made');
      echo(path.basename(pwd()), shell.ls().join(), process.cwd() === __dirname);
    });
    echo(readFile('a/sorted').trim(), pwd() === __dirname);
    shell.cd('a');
    echo(path.basename(process.cwd()));`,
    {files},
  );
  assertPrinted(run, 'sub keep,made true\nfig\npear true\na\n');
});

test('file commands throw, and exec, which, test and grep answer', async () => {
  const run = await runScript(
    `echo(shell.exec('exit 3').code, shell.errorCode(), shell.which('no-such-program'), shell.test('-f', 'a'));
    echo(shell.grep('plum', 'a/list.txt').stdout.trim() === '', shell.rm('-f', 'absent').code, shell.error());
    shell.cat('a/list.txt').to('no/such/folder');`,
    {files},
  );
  assert.equal(run.stdout, '3 3 null false\ntrue 0 null\n');
  assertFailed(run, 1, /to: no such file or directory/, /script\.js:3/);
});

test('exec and cmd are commands of the run, also at the end of a pipe', async () => {
  const run = await runScript(
    `sh.use((command, next) => (echo('ran', command.text), next(command)));
    within({env: {WORD: 'scoped'}}, () => {
      shell.exec('echo $WORD');
      echo(shell.env.WORD, shell.cmd('echo', 'a  b', shell.ShellString('c')).stdout.trim());
      echo(shell.cat('a/list.txt').exec('grep -c pear', {silent: true}).cmd('cat').trim());
    });
    shell.exec('true', {async: true});`,
    {files},
  );
  assert.equal(run.stdout, `ran echo $WORD\nscoped\nran echo 'a  b' c\nscoped a  b c\nran grep -c pear\nran cat\n2\n`);
  assertFailed(run, 1, /Use sh\.start/);
});

test('shell.exit is the exit of the script', async () => {
  const {status, stdout} = await runScript(`defer(echo('tidy')); shell.exit(6);`);
  assert.deepEqual([status, stdout], [6, 'tidy\n']);
});
