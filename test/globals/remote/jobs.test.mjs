import {test} from 'node:test';
import {assertPrinted} from '../../support/project.mjs';
import {assertGone, onEveryMachine, runOn} from './machines.mjs';

onEveryMachine((machine) => {
  test('a far job talks, and pipes to and from this machine', async () => {
    const run = await runOn(
      machine(),
      `const job = box.start('while read -r word; do echo "heard $word"; done', {quiet: true});
      job.stdin.write('one\\n');
      echo(job.waitFor(/heard (\\w+)\\n/)[1]);
      job.stdin.end('two\\n');
      for await (const line of job) echo(line);
      echo(sh.text('tr a-z A-Z', {input: box.start('echo from there', {quiet: true})}));
      echo(box.text('tr a-z A-Z', {input: sh.start('echo from here', {quiet: true})}));
      echo(box.start('exit 9', {complex: true}).wait().code);`,
    );
    assertPrinted(run, 'one\nheard one\nheard two\nFROM THERE\nFROM HERE\n9\n');
  });

  test('kill sends its signal, and the result says how the job took it', async () => {
    const run = await runOn(
      machine(),
      `function killed(command, signal) {
        const job = box.start(command, {complex: true, quiet: true});
        job.waitFor('ready');
        job.kill(signal);
        const result = job.wait();
        echo(result.code, result.signal, result.stdout.trim().split('\\n').at(-1));
      }
      killed('echo ready; exec sleep 300');
      killed('echo ready; exec sleep 300', 'SIGKILL');
      killed('trap "echo reloaded; exit 3" HUP; sleep 300 & echo ready; wait', 'SIGHUP');`,
    );
    assertPrinted(run, '143 SIGTERM ready\n137 SIGKILL ready\n3 null reloaded\n');
  });

  test('a job ends with its scope, and so does what it has left running', async () => {
    const run = await runOn(
      machine(),
      `box.start('echo $$ >running; echo ready; exec sleep 300', {quiet: true}).waitFor('ready');
      box.start('sleep 300 & echo $! >attached').wait();
      box.start('sleep 300 >/dev/null 2>&1 & echo $! >detached').wait();
      box('kill -0 $(cat running attached detached)');`,
    );
    assertPrinted(run, '');
    await assertGone(run.project, 'far/running', 'far/attached', 'far/detached');
  });
});
