import assert from 'node:assert/strict';
import {before, describe, test} from 'node:test';
import {assertPrinted, TOOLING} from '../../support/project.mjs';
import {KEYS, openTerminal} from '../../support/terminal.mjs';
import {assertGone, onEveryMachine, pidIn, projectOn, runOn, SSHD, sshMachine, WRITTEN} from './machines.mjs';

onEveryMachine((machine) => {
  test('off a terminal, an interactive command gets the real stdin, and keeps folder, variables and status', async () => {
    const run = await runOn(
      machine(),
      `${WRITTEN}
      const options = {interactive: true, complex: true, env: {WORD: "it's"}};
      echo(box('cat; echo " $WORD \${PWD##*/}"; exit 255', options).code);
      try { box('true', {...options, cwd: '/no/such'}); } catch (error) { echo(error.code); }
      try {
        parallel(box('echo $$ >pid; sleep 300', options), () => { written('far/pid'); throw 'cancelled'; });
      } catch (error) { echo(error); }`,
      {input: 'typed'},
    );
    assertPrinted(run, "typed it's far\n255\nENOENT\ncancelled\n");
    await assertGone(run.project, 'far/pid');
  });
});

describe('ssh on a terminal', SSHD, () => {
  let machine;
  before(async () => (machine = await sshMachine()));

  function open(source, argv = [...TOOLING, 'script.js']) {
    const project = projectOn(machine, source);
    return {project, ...openTerminal(project, argv)};
  }

  test('an interactive command has a far terminal, and gets the keys', async () => {
    const terminal = open(
      `const options = {interactive: true, complex: true};
      echo('status', box('test -t 0 -a -t 1 && stty size; printf "name? "; read -r name </dev/tty; echo "hello $name"; exit 3', options).code);
      echo('status', box('trap "exit 9" INT; echo waiting; while :; do sleep 0.1; done', options).code);`,
    );
    await terminal.shows(/name\?/);
    terminal.type(`Ada${KEYS.enter}`);
    await terminal.shows(/waiting/);
    terminal.type(KEYS.interrupt);
    const {status, screen} = await terminal.ended;
    assert.deepEqual([status, screen], [0, '50 100\nname? Ada\nhello Ada\nstatus 3\nwaiting\n^Cstatus 9']);
  });

  test('output that goes to a file has no far terminal’s carriage returns', async () => {
    const redirected = ['sh', '-c', '"$@" >out', 'sh', ...TOOLING, 'script.js'];
    const terminal = open(`box('echo data; echo remark >&2', {interactive: true});`, redirected);
    const {status, screen} = await terminal.ended;
    assert.deepEqual([status, screen, terminal.project.read('out')], [0, 'remark', 'data\n']);
  });

  test('Ctrl-C ends a far command, and cleanup runs there, though it also ends every client', async () => {
    const terminal = open(
      `defer(box('echo cleaned'));
      parallel.map([1, 2, 3], (own) => box\`touch \${own}; until [ -e 1 -a -e 2 -a -e 3 ]; do sleep 0.05; done\`);
      box('echo $$ >pid; sleep 300');`,
    );
    await pidIn(terminal.project, 'far/pid');
    terminal.type(KEYS.interrupt);
    const {status, screen} = await terminal.ended;
    assert.deepEqual([status, screen.replace('^C', '').trim()], [130, 'cleaned']);
    await assertGone(terminal.project, 'far/pid');
  });
});
