import assert from 'node:assert/strict';
import {spawn} from 'node:child_process';
import {describe, test} from 'node:test';
import {appear, FAILS, isAlive, lines, run, startUntil, vanish} from '../../support/processes.mjs';
import {assertPrinted, TOOLING} from '../../support/project.mjs';

/** Cancels the command once the files are there, and says what has become of their processes. */
const cancelled = (text, names) =>
  `${FAILS} fails(() => parallel(sh(${JSON.stringify(text)}), sh('after ${names}; false'))); sh('state ${names}');`;

const NEW_SESSION = `node -e 'require("child_process").spawn("stay", ["session"], {detached: true, stdio: "ignore"}).unref()'`;
const FAMILY = `(stay orphan &); ${NEW_SESSION}; /usr/bin/env -i PATH="$PATH" stay bare & sh -c 'stay grandchild; :' & stay stopped & after stopped; kill -STOP $!; cp stopped all; wait`;
const MEMBERS = ['orphan', 'session', 'bare', 'grandchild', 'all'];

/** Makes Node behave as on another system. The product knows nothing of it. */
const pretending = (code) => ({
  files: {
    'system.cjs': `${code}
      const fs = require('node:fs');
      for (const name of ['readFileSync', 'readdirSync']) {
        const original = fs[name];
        fs[name] = (file, ...rest) => original(String(file).startsWith('/proc') ? '/no/proc' : file, ...rest);
      }`,
  },
  env: {NODE_OPTIONS: '-r ./system.cjs'},
});

for (const [way, options] of [
  ['the way of this system', {}],
  ['ps', pretending("Object.defineProperty(process, 'platform', {value: 'darwin'});")],
]) {
  test(`orphans, new sessions, bare environments and stopped processes are found by ${way}`, async () => {
    const stranger = spawn('sleep', ['100']);
    const result = await run(cancelled(FAMILY, MEMBERS.join(' ')), options);
    const hasSurvived = stranger.exitCode === null && stranger.signalCode === null;
    stranger.kill();
    assertPrinted(result, lines(...MEMBERS.map((name) => `${name} ended`)));
    assert.ok(hasSurvived);
  });
}

test('with no list of processes the command itself still ends', async () => {
  assertPrinted(await run(cancelled('stay pid', 'pid'), pretending('')), 'pid ended\n');
});

test('stopping one command leaves its siblings and earlier daemons alone', async () => {
  const result = await run(`${FAILS} sh('stay daemon >/dev/null 2>&1 &');
    sh.start('stay job');
    sh('after daemon job');
    fails(() => sh('sleep 100', {timeout: 10}));
    sh('state daemon job; kill $(cat daemon)');`);
  assertPrinted(result, lines('daemon alive', 'job alive'));
});

describe('the time to tidy up', {concurrency: true}, () => {
  test('a command gets one TERM, may start others to tidy up, and is heard to its end', async () => {
    const text = 'trap "echo term; sleep 0.3; echo tidied; exit" TERM; stay pid & wait';
    assertPrinted(await run(cancelled(text, 'pid')), lines('term', 'tidied', 'pid ended'));
  });

  test('what ignores TERM is killed, also when its parent has gone', async () => {
    assertPrinted(await run(cancelled('(trap "" TERM; stay deaf) & wait', 'deaf')), 'deaf ended\n');
  });

  test('the commands of a runner inside a runner end too', async () => {
    const inner = `${TOOLING.join(' ')} -e "sh('(stay daemon &); stay inner')"`;
    assertPrinted(await run(cancelled(inner, 'daemon inner')), lines('daemon ended', 'inner ended'));
  });

  test('after SIGKILL of the runner its commands and jobs end, and a daemon stays', async () => {
    const source = `sh('stay daemon >/dev/null 2>&1 &'); sh.start('stay job');
      parallel(sh('(stay orphan &); stay parent'), sh('trap "" TERM; stay deaf'));`;
    const {child, project} = await startUntil(source, ['daemon', 'job', 'orphan', 'parent', 'deaf']);
    child.kill('SIGKILL');
    await vanish(project, 'job', 'orphan', 'parent', 'deaf');
    assert.ok(isAlive(project, 'daemon'));
    process.kill(Number(project.read('daemon')));
  });
});

test('a daemon can write on: it is shown while the script runs, and does not die when that has ended', async () => {
  const daemon = 'after one; echo shown; after two; echo lost; echo lost; echo lost >&2; touch survived';
  const started = await startUntil(
    `echo(sh('(${daemon}) & seq 20000', {quiet: true}).length); const text = sh('(${daemon}-too) &'); sh('touch one; after seen');`,
    ['one'],
  );
  await started.shows(/shown/);
  started.project.write({seen: ''});
  assertPrinted(await started.ended, lines(108894, 'shown'));
  await appear(started.project.write({two: ''}), 'survived', 'survived-too');
});

test('commands run where no temporary file can be made', async () => {
  assertPrinted(await run("sh('echo ran')", {env: {TMPDIR: '/no/such/folder'}}), 'ran\n');
});
