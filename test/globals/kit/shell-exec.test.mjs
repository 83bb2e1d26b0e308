import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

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
