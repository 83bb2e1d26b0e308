import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('a body that is in time gives its value or its error, and the timer does not hold the run', async () => {
  const result = await run(`${FAILS}
    echo(timeout('1h', sh.text('echo a')), timeout(2 ** 32, sleep(5)), timeout(Infinity, async () => 'c'), fails(() => timeout('1h', sh('exit 3'))).code);`);
  assertPrinted(result, 'a undefined c 3\n');
});

test('a late body is cancelled: catch is skipped, finally runs, and no further step starts', async () => {
  const result = await run(`${FAILS}
    function body() { try { sleep('1h'); } catch { echo('caught'); } finally { sh('echo finally'); } }
    const error = fails(() => timeout('0.02s', body));
    echo(error.name, error.code, error.message);
    let resume;
    fails(() => timeout(1, async () => { await new Promise((resolve) => (resume = resolve)); sh('echo too late'); }));
    resume();`);
  assertPrinted(result, lines('finally', 'TimeoutError 124 Timed out after 20ms'));
});

test('finally blocks round a promise that never settles run, innermost first', async () => {
  const result =
    await run(`${FAILS} async function inner() { try { await new Promise(() => {}); } finally { sh('echo inner'); } }
    async function outer() { try { await inner(); } finally { echo('outer'); } }
    echo(fails(() => timeout(10, outer())).name);`);
  assertPrinted(result, lines('inner', 'outer', 'TimeoutError'));
});

test('of nested timeouts, the one that is up throws', async () => {
  const result = await run(`${FAILS} echo(timeout('1h', fails(() => timeout(10, sleep('1h'))).message));
    echo(fails(() => timeout(20, fails(() => timeout('1h', sleep('1h'))))).message);`);
  assertPrinted(result, lines('Timed out after 10ms', 'Timed out after 20ms'));
});

test('a loop of steps that have nothing to wait for is cancelled too', async () => {
  const result = await run(`${FAILS} echo(fails(() => timeout(20, () => { for (;;) cd('.'); })).name);`);
  assertPrinted(result, 'TimeoutError\n');
});

test('waiting outside for what was cancelled inside is an error, not a quiet end', async () => {
  const start = `${FAILS} let work; fails(() => timeout(10, (work = sh('sleep 100').then(String))));`;
  for (const wait of ['await work;', 'parallel(work);', 'timeout("1h", work);'])
    assertFailed(await run(`${start} ${wait}`), 1, /promise whose steps had been cancelled/);
});

test('a duration is milliseconds or has a unit', async () => {
  const result = await run(`${FAILS} const began = performance.now();
    [0, 10, '10ms', '0.01s', '0.0002m', '0.000003h'].forEach(sleep);
    echo(performance.now() - began >= 50);
    for (const wrong of [-1, NaN, '5', '1d', 's', undefined]) echo(/^sleep: the duration must be/.test(fails(() => sleep(wrong)).message));
    echo(fails(() => timeout(5)).message);`);
  assertPrinted(result, `${'true\n'.repeat(7)}Expected timeout(duration, body), but got 1 argument.\n`);
});
