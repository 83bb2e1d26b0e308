import assert from 'node:assert/strict';
import fs from 'node:fs';
import {before, describe, test} from 'node:test';
import {assertFailed, assertPrinted} from '../../support/project.mjs';
import {runOn, SSHD, sshMachine} from './machines.mjs';

describe('a far command in a pipeline', SSHD, () => {
  let machine;
  before(async () => (machine = await sshMachine()));

  test('its lines get their branch’s label, and tee copies them', async () => {
    const {status, stdout, stderr, project} = await runOn(
      machine,
      `tee({file: 'log', stdout: true});
      const half = (own, other) => box\`printf \${own}; touch \${own}; until [ -e \${other} ]; do sleep 0.05; done; echo \${own}; echo ! >&2\`;
      parallel({web: half('w', 'd'), api: half('d', 'w')});`,
    );
    const sorted = (text) => text.trimEnd().split('\n').sort();
    assert.deepEqual([status, sorted(stdout), sorted(stderr)], [0, ['[api] dd', '[web] ww'], ['[api] !', '[web] !']]);
    assert.equal(project.read('log'), stdout);
  });

  test('secrets are masked in output, reports and the trace, and stay whole in results', async () => {
    const run = await runOn(
      machine,
      `const token = secret(env.TOKEN);
      echo(box.text('echo $KEY', {env: {KEY: token}}) === token);
      try { box.download(token, 'copy'); } catch (error) { echo(error.message); }
      box.with({x: true})\`echo \${token}; echo \${token} >&2; exit 4\`;`,
      {env: {TOKEN: 'hunter-two'}, flags: ['--verbose', '--trace', 'trace.json']},
    );
    assertFailed(run, 4, /\$ box: echo \*\*\*/, /^\*\*\*$/m);
    assert.match(run.stdout, /^true\nCannot download box:\*\*\* .*\necho \*\*\*.*\n\*\*\*\n$/);
    assert.doesNotMatch(run.stdout + run.stderr + run.project.read('trace.json'), /hunter/);
  });

  test('the trace has commands and transfers with their machine, and none of the runner’s own', async () => {
    const run = await runOn(machine, `box('true'); box.upload('script.js', 'a'); box.download('.', 'b');`, {
      flags: ['--trace', 'trace.json'],
    });
    assertPrinted(run, '');
    const trace = JSON.parse(run.project.read('trace.json'));
    const names = (trace.traceEvents ?? trace).filter(({cat}) => cat === 'command').map(({name}) => name);
    assert.deepEqual(names, ['box: true', 'upload script.js box:a', 'download box:. b']);
  });

  test('a dry run connects only for a command that is marked readOnly', async () => {
    const changes = `box('touch made'); box.start('touch made').wait(); box.upload('script.js', 'up'); box.download('.', 'down');`;
    const known = machine.connections();
    const run = await runOn(machine, changes, {flags: ['--dry-run']});
    const shown = ['box: touch made', 'box: touch made', 'upload script.js box:up', 'download box:. down'];
    assert.deepEqual([run.status, run.stderr.match(/(?<=^\[dry run\] ).*box:.*/gm)], [0, shown]);
    assert.deepEqual([fs.readdirSync(run.project.path('far')), run.project.has('down')], [[], false]);
    assert.equal(machine.connections(), known);
    const read = await runOn(machine, `box('echo read', {readOnly: true})`, {flags: ['--dry-run']});
    assert.deepEqual([read.status, read.stdout], [0, 'read\n']);
  });

  test('middleware sees, changes and answers far commands, and a runner’s own sees no others', async () => {
    const run = await runOn(
      machine,
      `sh.use((command, next) => (echo('all:', command.text), next(command)));
      box.use((command, next) =>
        command.text === 'mocked' ? {stdout: 'answer'} : next({...command, text: command.text + ' \${SSH_CONNECTION:+there}'}));
      sh('echo here');
      box('echo over');
      echo(box.text('mocked'));
      box.upload('.', '../copy');`,
    );
    assertPrinted(run, 'all: echo here\nhere\nall: echo over\nover there\nall: mocked\nanswer\n');
  });
});
