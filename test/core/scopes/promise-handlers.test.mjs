import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, lines, run, startUntil} from '../../support/processes.mjs';
import {assertPrinted} from '../../support/project.mjs';

const HANDLERS = {
  catch: 'main().catch(fatal);',
  then: 'main().then(() => {}, fatal);',
  'a catch, made by a call': 'main().catch((() => (sh("true"), fatal))());',
  unhandledRejection: "process.on('unhandledRejection', fatal); main();",
  uncaughtException: "process.on('uncaughtException', fatal); setTimeout(() => exit(0));",
};
for (const [name, source] of Object.entries(HANDLERS)) {
  test(`exit passes a handler given to ${name}`, async () => {
    const fatal = "function fatal(error) { echo('fatal', error); process.exit(1); }";
    assertPrinted(await run(`${fatal} async function main() { sh('true'); exit(0); } ${source}`), '');
  });
}

test('a signal passes catch, and finally can still run steps', async () => {
  const {child, ended} = await startUntil(
    `async function main() { sh('stay pid'); }
    main().catch(() => process.exit(1)).finally(() => sh('echo blocking')).finally(async () => { await new Promise(setImmediate); await new Promise((done) => setTimeout(done, 20)); sh('echo async'); });`,
    ['pid'],
  );
  child.kill('SIGTERM');
  assert.deepEqual(await ended, {status: null, signal: 'SIGTERM', stdout: lines('blocking', 'async'), stderr: ''});
});

test('no handler makes a success of a timeout', async () => {
  const result = await run(`${FAILS}
    echo(fails(() => timeout(50, sh('sleep 100').catch(() => 'fallback'))).name);
    echo(fails(() => timeout(50, Promise.allSettled([sh('sleep 100')]))).name);
    echo(fails(() => timeout(50, async () => { while (!(await sh('false').then(() => true, () => false))); })).name);`);
  assertPrinted(result, 'TimeoutError\n'.repeat(3));
});

test('handlers work as ever for other errors, other objects, and away from the runtime', async () => {
  const result = await run(`
    echo(await sh('exit 3').catch((error) => error.code), await Promise.resolve(1).catch(null).finally(() => 2));
    echo({catch(value) { return value; }}.catch(4), {catch(fn) { return fn.call(this, 5); }, six: 6}.catch(function (n) { return [n, this.six]; }));
    echo(await (0, eval)(String(() => Promise.reject(7).catch((error) => error)))());`);
  assertPrinted(result, lines('3 1', '4 [ 5, 6 ]', '7'));
});

test("an async function's finally does not shield its caller", async () => {
  const result = await run(`${FAILS}
    async function tidy() { try { return; } finally { sh('true'); } }
    echo(fails(() => timeout(50, Promise.all([tidy(), sh('sleep 200')]))).name);`);
  assertPrinted(result, 'TimeoutError\n');
});

test('a disposer can run steps when its scope is cancelled', async () => {
  const result = await run(`try {
    using lock = {[Symbol.dispose]() { sh('echo method'); }};
    await using other = {[Symbol.asyncDispose]: async () => sh('echo arrow')};
    exit(0);
  } catch { echo('caught'); }`);
  assertPrinted(result, lines('arrow', 'method'));
});

test('a queue that goes on in finally stops, and a lock passes on, when its scope is cancelled', async () => {
  const result = await run(`${FAILS}
    let started = 0;
    function next() { if (started++ < 5) sh(started === 1 ? 'sleep 100' : 'echo item').finally(next); }
    fails(() => timeout(50, () => { next(); sleep('1h'); }));
    let tail = Promise.resolve();
    function locked(work) { const turn = tail.then(work); tail = turn.catch(() => {}); return turn; }
    fails(() => timeout(50, locked(async () => sh('sleep 100'))));
    await locked(async () => sh('echo unlocked'));`);
  assert.equal(result.status, 0, result.stderr);
  assert.match(result.stdout, /^(item\n)?unlocked\n$/);
});

test('cleanup can wait for a cancelled promise, and other objects get their handlers as given', async () => {
  const result = await run(`const handler = () => {};
    echo({catch: (given) => given === handler}.catch(handler));
    const work = new Promise((resolve, reject) => sh('sleep 100').then(resolve, reject));
    try { exit(0); } finally { await work.catch((error) => error); sh('echo cleanup'); }`);
  assertPrinted(result, lines('true', 'cleanup'));
});

test('a step that follows a long pause keeps its folder, its abort and the error of its input', async () => {
  const result = await run(`const idle = () => new Promise((done) => setTimeout(done, 50));
    mkdir('sub');
    await idle();
    const steps = Promise.all([writeFile('here', ''), readFile('script.js')]);
    cd('sub');
    await steps;
    await idle();
    const abort = new AbortController();
    const aborted = sh('sleep 200', {signal: abort.signal}).catch((error) => error.name);
    abort.abort();
    echo(readdir('.'), await aborted);
    await idle();
    try { sh('cat', {input: require('node:fs').createReadStream('missing')}); } catch (error) { echo(error.code); }`);
  assertPrinted(result, lines('[] AbortError', 'ENOENT'));
});
