import assert from 'node:assert/strict';
import {test} from 'node:test';
import {setTimeout as delay} from 'node:timers/promises';
import {appear, isAlive, lines, projectWith, run, startUntil, vanish} from '../../support/processes.mjs';
import {assertPrinted, TOOLING} from '../../support/project.mjs';
import {openTerminal} from '../../support/terminal.mjs';
import {until} from '../../support/until.mjs';

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  test(`${signal} stops commands, runs cleanup, and is what the run dies of`, async () => {
    const {child, ended, project} = await startUntil(
      `sh.start('stay job');
      defer(sh('echo deferred; state one'));
      function branch() { try { retry(sh('stay one')); } catch { echo('caught'); } finally { sh('echo finally'); } }
      parallel({failFast: false, concurrency: 2}, branch(), sh('stay two', {complex: true}), echo('queued'));
      echo('never');`,
      ['job', 'one', 'two'],
    );
    child.kill(signal);
    assert.deepEqual(await ended, {
      status: null,
      signal,
      stdout: lines('finally', 'deferred', 'one ended'),
      stderr: '',
    });
    assert.ok(!isAlive(project, 'job') && !isAlive(project, 'two'));
  });
}

const WAITS = {
  'a sleep': "sleep('1h')",
  'a promise': 'await new Promise((resolve) => setTimeout(resolve, 1e6))',
  'a loop of file steps': "for (;;) exists('ready')",
  'a loop of scopes that never wait': 'for (;;) within({}, 1)',
  'a job': "for await (const line of sh.start('sleep 100'));",
};
for (const [what, source] of Object.entries(WAITS)) {
  test(`a signal during ${what} runs finally`, async () => {
    const {child, ended} = await startUntil(
      `try { sh('true'); writeFile('ready', ''); ${source} } finally { echo('finally'); }`,
      ['ready'],
    );
    child.kill('SIGTERM');
    assert.deepEqual(await ended, {status: null, signal: 'SIGTERM', stdout: 'finally\n', stderr: ''});
  });
}

test("a handler of the script's own decides instead", async () => {
  const {child, ended} = await startUntil(
    "process.on('SIGHUP', () => writeFile('reloaded', '')); sh('touch ready; after reloaded'); echo('went on');",
    ['ready'],
  );
  child.kill('SIGHUP');
  assertPrinted(await ended, 'went on\n');
});

test('a later signal gives up on cleanup that hangs', async () => {
  const {child, ended, project} = await startUntil(
    "defer(echo('skipped')); defer(sh('stay tidying')); sh('stay pid');",
    ['pid'],
  );
  child.kill('SIGTERM');
  await appear(project, 'tidying');
  await until(() => !child.kill('SIGTERM'));
  const {signal, stdout} = await ended;
  assert.deepEqual([signal, stdout], ['SIGTERM', '']);
  await vanish(project, 'tidying');
});

for (const next of ['', "rm('victim')", "sh('rm victim')"]) {
  test(`a signal during synchronous code stops the script before ${next || 'its end'}`, async () => {
    const busy = "require('node:child_process').execSync(`kill -TERM ${process.pid}; sleep 0.1`)";
    const {signal, project} = await run(`writeFile('victim', ''); ${busy}; ${next}`);
    assert.deepEqual([signal, project.has('victim')], ['SIGTERM', true]);
  });
}

test('on a terminal, Ctrl-C ends an endless loop when it is pressed again', async () => {
  const project = projectWith("sh('true'); echo('looping'); for (;;);");
  const terminal = openTerminal(project, [...TOOLING, 'script.js']);
  await terminal.shows(/looping/);
  const pressing = setInterval(() => terminal.type('\x03'), 200);
  const {status} = await terminal.ended.finally(() => clearInterval(pressing));
  assert.equal(status, 137);
});

test('Ctrl-C does not end a busy script that has a handler of its own', async () => {
  const project = projectWith(`sh('true'); process.on('SIGINT', () => {}); sleep(1); echo('looping');
    while (!require('node:fs').existsSync('enough')); echo('done');`);
  const terminal = openTerminal(project, [...TOOLING, 'script.js']);
  await terminal.shows(/looping/);
  for (let presses = 0; presses < 6; presses++) await delay(500, terminal.type('\x03'));
  project.write({enough: ''});
  assert.equal((await terminal.ended).status, 0);
});
