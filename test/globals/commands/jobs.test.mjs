import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, isAlive, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('a job runs beside the script, and wait answers as sh would', async () => {
  const result = await run(`${FAILS} const job = sh.start\`echo $$ >pid; after go; echo \${'done'}\`;
    sh('after pid; touch go');
    echo(job.wait() === job.wait(), job.pid === Number(readFile('pid')));
    echo(fails(() => sh.start(['false']).wait()).code, sh.start('exit 2', {complex: true}).wait().code);
    echo(fails(() => sh.start('sleep 100', {timeout: 10}).wait()).name, sh.start('cat').wait() === '');
    echo(fails(() => sh.start('true', {cwd: 'nowhere'}).wait()).code);`);
  assertPrinted(result, lines('done', 'true true', '1 2', 'TimeoutError true', 'ENOENT'));
});

test('its streams can be written and read, however late', async () => {
  const result = await run(`import {text} from 'node:stream/consumers';
    const job = sh.start('tr a-z A-Z; echo note >&2', {quiet: true});
    job.stdin.end('up');
    job.wait();
    echo(await text(job.stdout), await text(job.stderr));`);
  assertPrinted(result, 'UP note\n\n');
});

test('waitFor searches both streams, across writes and colours, and throws if the job ends first', async () => {
  const result = await run(`${FAILS} sh.quiet = true;
    const job = sh.start('printf "port "; sleep 0.05; printf "\\\\033[1m80\\\\033[0m.\\\\n"; echo "a+b" >&2; sleep 100');
    echo(job.waitFor(/port (\\d+)\\./g)[1], job.waitFor('a+b')[0]);
    echo(fails(() => sh.start('echo other').waitFor('ready')).message, fails(() => sh.start('exit 4').waitFor('ready')).code);
    echo(fails(() => timeout(10, job.waitFor('never'))).name, job.waitFor(/^a/)[0]);`);
  assertPrinted(result, lines('80 a+b', "The job ended without printing 'ready': echo other 4", 'TimeoutError a'));
});

test('lines come as they are written, and a failure follows the last', async () => {
  const result = await run(`sh.quiet = true;
    try {
      for await (const line of sh.start('printf "one\\\\r\\\\n"; after seen; printf "\\\\ntwo"; exit 3')) { echo([line]); writeFile('seen', ''); }
    } catch (error) { echo(error.code); }
    for await (const line of sh.start('yes')) { echo(line); break; }`);
  assertPrinted(result, lines("[ 'one' ]", "[ '' ]", "[ 'two' ]", '3', 'y'));
});

test('reading a job keeps the script alive, also in a function that nobody awaits', async () => {
  const result = await run(`import {once} from 'node:events';
    const start = () => sh.start('sleep 0.1; echo late', {quiet: true});
    echo(String(await once(start().stdout, 'data')));
    async function main() {
      for await (const line of start()) echo(line);
      for await (const chunk of start().stdout) echo(String(chunk));
    }
    main();`);
  assertPrinted(result, lines('late\n', 'late', 'late\n'));
});

test('kill ends the whole job with the signal given, and only sends one that asks for no end', async () => {
  const result = await run(`${FAILS} const start = sh.with({quiet: true, complex: true}).start;
    const tree = start('stay child & wait');
    sh('after child');
    tree.kill();
    sh('state child');
    tree.kill();
    const server = start('trap "echo reloaded" USR1; echo ready; while :; do sleep 0.02; done');
    server.waitFor('ready');
    server.kill('SIGUSR1');
    server.waitFor('reloaded');
    server.kill('SIGKILL');
    echo(tree.wait().signal, server.wait().signal, fails(() => server.kill('STOP!')).name);`);
  assertPrinted(result, lines('child ended', 'SIGTERM SIGKILL TypeError'));
});

test('jobs as input make a pipe, which fails if any part does', async () => {
  const result = await run(`${FAILS}
    sh('tr a-z A-Z', {input: sh.start('sort', {input: sh.start('echo b; echo a')})});
    sh('head -n 1', {input: sh.start('yes')});
    sh('wc -c | tr -d " "', {input: sh.start('head -c 40000000 /dev/zero')});
    sh('cat', {input: sh.start('cat; echo nothing to read')});
    const error = fails(() => sh('cat', {input: sh.start('cat', {input: sh.start('exit 5')})}));
    echo(error.code, error.command);`);
  assertPrinted(result, lines('A', 'B', 'y', '40000000', 'nothing to read', '5 exit 5'));
});

test('the output of a job is whole or refused', async () => {
  const result = await run(`${FAILS} sh.quiet = true;
    echo(sh.start('head -c 40000000 /dev/zero').wait().length);
    const job = sh.start('seq 1000', {maxBuffer: 10});
    job.wait();
    echo(fails(() => echo(job.wait())).name, fails(() => job.stdout).name);
    echo(fails(() => echo(sh.start('seq 1000 >&2', {maxBuffer: 10, complex: true}).wait())).name);`);
  assertPrinted(result, lines('40000000', 'RangeError RangeError', 'RangeError'));
});

test('a job lasts to the end of its within or the script, but not past a scope that fails', async () => {
  const result = await run(`${FAILS} const start = (name) => { sh.start\`stay \${name}\`; sh\`after \${name}\`; };
    parallel(start('branch'), retry(start('attempt')), timeout('1h', start('timed')));
    within({}, parallel(start('scoped')));
    fails(() => retry(1, () => { start('failed'); sh('false'); }));
    within({}, () => { sh.start('stay left >/dev/null 2>&1 &').wait(); sh('after left'); });
    sh('state branch attempt timed scoped failed left');`);
  assertPrinted(
    result,
    lines('branch alive', 'attempt alive', 'timed alive', 'scoped ended', 'failed ended', 'left ended'),
  );
  for (const name of ['branch', 'attempt', 'timed']) assert.ok(!isAlive(result.project, name), name);
});

test('a job that failed unheeded gets a warning with its place', async () => {
  const result = await run("const job = sh.start('exit 3');\nawait job.stdout.toArray();");
  assertFailed(result, 0, /Warning: script\.js:1:\d+: Nothing waited for this job.*status 3/);
});

test('a job does not hide that the script waits for nothing', async () => {
  const result = await run("sh.start('stay pid'); sh('after pid'); await new Promise(() => {});");
  assertFailed(result, 13, /never settle/);
  assert.ok(!isAlive(result.project, 'pid'));
});

test('a job that ended in time has not timed out because the thread was blocked', async () => {
  const result = await run(`const job = sh.start('touch done', {timeout: '3s'});
    new (class { constructor() { sh('after done'); sleep('3s'); } })();
    job.wait();`);
  assertPrinted(result, '');
});

test('running and code tell the state of a job, and kill sends killSignal unless it is given another', async () => {
  const result = await run(`const text = 'trap "exit 5" INT; trap "exit 6" TERM; echo up; while :; do sleep 0.02; done';
    for (const signal of [undefined, 'SIGTERM']) {
      const job = sh.start(text, {quiet: true, killSignal: 'SIGINT'});
      job.waitFor('up');
      echo(job.running, job.code, job.kill(signal), job.running, job.code);
    }
    const brief = sh.start('exit 3');
    while (brief.running) sleep(5);
    const long = sh.start('sleep 100');
    echo(brief.code, 'x'.replace('x', () => (long.kill(), long.running)));`);
  assertPrinted(result, lines('true undefined undefined false 5', 'true undefined undefined false 6', '3 false'));
});
