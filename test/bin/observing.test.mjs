import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, runScript} from '../support/project.mjs';

async function traceOf(source) {
  const run = await runScript(source, {flags: ['--trace', 'new/trace.json']});
  return {...run, events: JSON.parse(run.project.read('new/trace.json')).traceEvents};
}

const holds = (outer, inner) => outer.ts <= inner.ts && inner.ts + inner.dur <= outer.ts + outer.dur;

test('--trace has stages, branches and commands, in rows where they nest', async () => {
  const [left, right] = [
    ['a', 'b'],
    ['b', 'a'],
  ].map(([own, other]) => `touch ${own}; until [ -e ${other} ]; do sleep 0.01; done`);
  const {status, events} = await traceOf(`
    cd(tempDir());
    task('default', () => { stage('Build', parallel({left: sh('${left}'), right: sh('${right}')})); sh('exit 3'); });
  `);
  assert.equal(status, 3);
  assert.deepEqual(events.map(({cat, name}) => `${cat} ${name}`).sort(), [
    'branch left',
    'branch right',
    'command exit 3',
    `command ${left}`,
    `command ${right}`,
    'stage Build',
    'task default',
  ]);
  const named = Object.fromEntries(events.map((event) => [event.name, event]));
  assert.deepEqual([named['exit 3'].args, named.default.args], [{code: 3}, {outcome: 'failed'}]);
  assert.ok(holds(named.Build, named.left) && holds(named.left, named[left]));
  assert.notEqual(named[left].tid, named[right].tid);
  events.forEach((event, index) => {
    assert.ok(event.ph === 'X' && event.dur >= 0 && Number.isInteger(event.pid));
    for (const earlier of events.slice(0, index).filter(({tid}) => tid === event.tid))
      assert.ok(holds(earlier, event) || earlier.ts + earlier.dur <= event.ts, `${earlier.name} and ${event.name}`);
  });
});

test('--trace is written at a signal and at process.exit, with what was still open', async () => {
  for (const ending of [`sh('kill $PPID; sleep 100')`, 'process.exit(0)']) {
    const {events} = await traceOf(`stage('Open', ${ending})`);
    assert.ok(events[0].name === 'Open' && events[0].dur > 0, ending);
  }
});

test('--verbose prints each command with its time on stderr', async () => {
  const {stdout, stderr} = await runScript(`sh('echo out'); sh.ok('exit 3'); sh.text\`echo \${'a b'}\`;`, {
    flags: ['--verbose'],
  });
  assert.equal(stdout, 'out\n');
  assert.equal(stderr.replace(/\([\d.]+m?s/g, '(T'), `$ echo out (T)\n$ exit 3 (T, status 3)\n$ echo 'a b' (T)\n`);
});

test('--compile runs nothing, and prints code that node runs', async () => {
  const {project, stdout} = await runScript(`sh('touch ran; echo done');`, {flags: ['--compile']});
  assert.equal(project.has('ran'), false);
  assertPrinted(await project.exec([NODE], {input: stdout}), 'done\n');
  assertFailed(await runScript('\nconst = 1', {flags: ['--compile']}), 1, /script\.js:2/);
});
