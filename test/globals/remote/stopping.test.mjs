import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted} from '../../support/project.mjs';
import {until} from '../../support/until.mjs';
import {assertGone, isAlive, onEveryMachine, pidIn, runOn, SSHD, sshMachine, startOn, WRITTEN} from './machines.mjs';

const SLEEPER = `box('echo $$ >pid; exec sleep 300')`;

onEveryMachine((machine) => {
  test('cancelling ends the whole tree and no other command, and lets it tidy up', async () => {
    const tree = `trap 'echo tidied >tidied; exit' TERM
      (sleep 300 & echo $! >orphan); setsid sleep 300 & echo $! >session; echo $$ >shell; wait`;
    const run = await runOn(
      machine(),
      `${WRITTEN}
      const other = box.start('cat', {quiet: true});
      try {
        parallel(
          box(${JSON.stringify(tree)}),
          box(['env', '-i', '/bin/sh', '-c', 'echo $$ >bare; exec /bin/sleep 300']),
          () => { written('far/shell'); written('far/bare'); throw new Error('enough'); },
        );
      } catch (error) { echo(error.message, exists('far/tidied')); }
      other.stdin.end('unharmed');
      echo(other.wait());`,
    );
    assertPrinted(run, 'enough true\nunharmed\n');
    await assertGone(run.project, 'far/orphan', 'far/session', 'far/shell', 'far/bare');
  });

  test('a timeout ends the far command, whether it suspends or blocks', async () => {
    // A time limit that passes before the command has started proves nothing, so it grows until one has not.
    const run = await runOn(
      machine(),
      `const sleeper = (file, timeout) => box(\`echo $$ >\${file}.new; mv \${file}.new \${file}; exec sleep 300\`, {timeout, complex: true});
      const ways = {suspended: sleeper, blocked: (file, timeout) => ({get result() { return sleeper(file, timeout); }}).result};
      for (const [file, way] of Object.entries(ways)) {
        let result;
        for (let timeout = 300; !exists('far/' + file); timeout *= 2) result = way(file, timeout);
        echo(result.code, result.timedOut, result.signal);
      }
      box('sleep 300', {timeout: 1});`,
    );
    assertFailed(run, 124, /Command on box timed out/);
    assert.equal(run.stdout, '124 true SIGTERM\n124 true SIGTERM\n');
    await assertGone(run.project, 'far/suspended', 'far/blocked');
  });

  test('a signal to the runner ends the far command, and cleanup can still run there', async () => {
    const run = startOn(await machine(), `defer(box('echo cleaned')); ${SLEEPER};`);
    await pidIn(run.project, 'far/pid');
    run.child.kill('SIGTERM');
    assert.deepEqual(await run.ended, {status: null, signal: 'SIGTERM', stdout: 'cleaned\n', stderr: ''});
    await assertGone(run.project, 'far/pid');
  });

  test('the far command ends even if the runner is killed', async () => {
    const run = startOn(await machine(), SLEEPER);
    const pid = await pidIn(run.project, 'far/pid');
    assert.ok(isAlive(pid));
    run.child.kill('SIGKILL');
    await until(() => !isAlive(pid));
  });

  test('a daemon does not hold its command up, and is left alone', async () => {
    const daemon = `(until [ -e gate ]; do sleep 0.05; done; echo unheard; echo unheard >&2; echo $$ >survived) & echo started`;
    const run = await runOn(machine(), `box(${JSON.stringify(daemon)}); box('echo next');`);
    run.project.write({'far/gate': ''});
    assertPrinted(run, 'started\nnext\n');
    await until(() => run.project.has('far/survived'));
  });
});

test('a command that ignores TERM is killed', SSHD, async () => {
  const run = await runOn(
    sshMachine(),
    `const job = box.start('trap "" TERM; echo $$ >pid; echo ready; sleep 300', {complex: true, quiet: true});
    job.waitFor('ready');
    job.kill();
    echo(job.wait().signal);`,
  );
  assertPrinted(run, 'SIGKILL\n');
  await assertGone(run.project, 'far/pid');
});

test('an AbortSignal, too much output and process.exit each end the far command', SSHD, async () => {
  const run = await runOn(
    sshMachine(),
    `${WRITTEN}
    const controller = new AbortController();
    try {
      parallel(box('echo $$ >aborted; sleep 300', {signal: controller.signal}), () => { written('far/aborted'); controller.abort(); });
    } catch (error) { echo(error.name); }
    try { box.text('echo $$ >flood; seq 100000; sleep 300', {maxBuffer: 100}); } catch (error) { echo(error.name); }
    parallel(${SLEEPER}, () => { written('far/pid'); process.exit(0); });`,
  );
  assertPrinted(run, 'AbortError\nRangeError\n');
  await assertGone(run.project, 'far/aborted', 'far/flood', 'far/pid');
});
