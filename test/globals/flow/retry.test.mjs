import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('it returns the first success, or throws the last of whatever was thrown', async () => {
  const result = await run(`${FAILS} const raise = (value) => { throw value; };
    echo(retry(ITERATION < 2 ? raise('early') : 'third'), fails(() => retry(raise(ITERATION))), fails(() => retry(2, raise(undefined))));
    echo(retry({max: Infinity}, async () => (ITERATION < 5 ? Promise.reject(null) : ITERATION)));`);
  assertPrinted(result, lines('third 2 undefined', '5'));
});

test('each retry has its own counters, which helpers see too', async () => {
  const result = await run(`${FAILS} const place = () => ITERATION + '/' + MAX_ITERATIONS;
    retry({max: 2, repeat: true}, () => echo(retry(4, place()), ...parallel(place()), place()));
    echo(fails(place).name);`);
  assertPrinted(result, lines('0/4 0/2 0/2', '0/4 1/2 1/2', 'ReferenceError'));
});

test('repeat runs every attempt, and fails if one did', async () => {
  const result = await run(
    'echo(retry({repeat: true}, ITERATION)); retry({repeat: true}, sh`echo ${ITERATION}; exit $((${ITERATION} == 1 ? 6 : 0))`);',
  );
  assertFailed(result, 6, /status 6/);
  assertPrinted({...result, status: 0, stderr: ''}, lines(2, 0, 1, 2));
});

test('when can read the output of the failure, and can run steps', async () => {
  const result = await run(`${FAILS} const when = (error) => sh.ok\`test \${error.stdout.trim()} = 0\`;
    echo(fails(() => retry({max: 9, when}, void sh\`echo \${ITERATION}; false\`)).stdout.trim());`);
  assertPrinted(result, lines(0, 1, 1));
});

test('pauses grow by the backoff, and none follows the last attempt', async () => {
  const result = await run(`${FAILS} const times = [];
    fails(() => retry({delay: '20ms', backoff: 3}, () => { times.push(performance.now()); throw 1; }));
    echo(times[1] - times[0] >= 19, times[2] - times[1] >= 59, fails(() => retry({max: 1, delay: '1h'}, sh('exit 2'))).code);`);
  assertPrinted(result, 'true true 2\n');
});

test('an attempt is cleaned up before the next, and cancellation ends the attempts', async () => {
  const result =
    await run(`${FAILS} fails(() => retry(2, () => { defer(echo('undo', ITERATION)); echo('do'); throw 1; }));
    echo(fails(() => timeout(20, retry(Infinity, () => { throw 1; }))).name, fails(() => timeout(20, retry({delay: '1h'}, sh('false')))).name);`);
  assertPrinted(result, lines('do', 'undo 0', 'do', 'undo 1', 'TimeoutError TimeoutError'));
});

test('a wrong option is named before the body runs', async () => {
  const result = await run(`${FAILS}
    for (const options of [1.5, {max: '3'}, {delay: 'soon'}, {backoff: 0}, {when: true}, {repeat: 1}, {tries: 2}])
      echo(/option '?(\\w+)/.exec(fails(() => retry(options, echo('ran'))).message)[1]);`);
  assertPrinted(result, lines('max', 'max', 'delay', 'backoff', 'when', 'repeat', 'tries'));
});
