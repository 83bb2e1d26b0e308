// Commands where the caller cannot suspend. These run on every supported Node.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, isAlive, lines, run, startUntil, vanish} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

/** `replace` calls back as any library would. */
const HEAD = `${FAILS} function blocking(body) { let value; 'x'.replace('x', () => { value = body(); }); return value; }\n`;

test('a command gives its result in every position that blocks, and no timer runs meanwhile', async () => {
  const result = await run(`let hasTicked = false;
    setTimeout(() => (hasTicked = true));
    class Box { field = sh.text('echo field'); constructor() { this.made = sh.text\`echo \${'made'}\`; } get got() { return sh.text(['echo', 'got']); } }
    function* generate() { yield sh.text('echo yielded'); }
    const box = new Box();
    echo(box.field, box.made, box.got, ...generate(), ['b', 'a'].sort((x, y) => (sh.ok\`test \${x} = a\` ? -1 : 1)).join(''), hasTicked);
    echo(((given = sh.text('echo default')) => given)(), JSON.stringify({toJSON: () => sh.json('echo 1')}));`);
  assertPrinted(result, lines('field made got yielded ab false', 'default 1'));
});

test('forms and options mean the same as when suspending', async () => {
  const result = await run(
    `${HEAD} const all = () => [
      sh('echo shown'), sh.lines('seq 2'), sh.ok('false'), sh.text('cat', {input: 'é'.repeat(3e5)}).length,
      sh('cat', {input: Uint8Array.of(0, 255), encoding: 'buffer', quiet: true}).toString('hex'),
      sh.text('echo $A; ls', {cwd: 'sub', env: {A: 1}}), sh.text('echo x', {x: true}), sh.ok('false | true', {strict: true}),
      sh.text('echo $0', {shell: 'sh'}), sh.text(['sh', '-c', 'echo $0'], {spawn: {argv0: 'named'}}),
      {...sh('echo e >/dev/stderr; exit 3', {complex: true, quiet: true}), pid: 0, duration: 0},
      sh.text('cat /dev/stdin', {input: 'by name'}), sh.text('head -c 20000000 /dev/zero').length,
      ...[() => sh('kill -USR1 $$'), () => sh(['missing'], {quiet: true}), () => sh('true', {cwd: 'missing'}),
        () => sh('sleep 100', {timeout: 10}), () => sh.text('yes', {maxBuffer: 10})].map((body) => fails(body).message),
    ];
    const suspended = all();
    require('node:assert').deepStrictEqual(blocking(all), suspended);`,
    {files: {'sub/file': ''}},
  );
  assertPrinted(result, lines('shown', 'echo x', 'shown', 'echo x'));
});

test('output is shown while the command runs, in order, and is copied', async () => {
  const started = await startUntil(
    `${HEAD} tee({file: 'log'}); echo('before'); blocking(() => sh('echo during; touch began; after go')); echo('after');`,
    ['began'],
  );
  await started.shows(/during/);
  started.project.write({go: ''});
  assertPrinted(await started.ended, lines('before', 'during', 'after'));
  assert.equal(started.project.read('log'), lines('before', 'during', 'after'));
});

test('scopes and middleware work', async () => {
  const result =
    await run(`${HEAD} sh.use((command, next) => next({...command, text: command.text.replace('old', 'new')}));
    blocking(() => {
      within({env: {A: 'a'}}, () => { defer(sh('echo deferred $A')); sh('echo old'); });
      echo(retry({delay: 1}, sh.text\`test \${ITERATION} = 1 && echo second\`), parallel({concurrency: 1}, sh.text('echo 1'), 2));
      echo(fails(() => timeout(20, sh('sleep 100'))).name, fails(() => timeout(20, sleep('1h'))).name);
    });`);
  assertPrinted(result, lines('new', 'deferred a', "second [ '1', 2 ]", 'TimeoutError TimeoutError'));
});

test('the whole tree of a stopped command ends, and a daemon is left alone', async () => {
  const result = await run(`${HEAD} blocking(() => {
      fails(() => sh.text('(stay orphan &); stay child & after orphan child; yes', {maxBuffer: 10}));
      echo(sh.text('stay daemon & after daemon; echo started'));
      sh('state orphan child');
    });`);
  assert.ok(isAlive(result.project, 'daemon'));
  process.kill(Number(result.project.read('daemon')));
  assertPrinted(result, lines('started', 'orphan ended', 'child ended'));
});

test('an uncaught failure has its status and its place', async () => {
  assertFailed(await run("new (class {\n constructor() { sh('exit 9'); } })();"), 9, /status 9/, /script\.js:2/);
});

test('what needs the event loop is an error with the place and a rewrite', async () => {
  const bodies = [
    "sh.start('true')",
    'job.wait()',
    "job.waitFor('x')",
    "sh('cat', {input: job})",
    "sh('cat', {input: process.stdin})",
    "sh('true', {signal: new AbortController().signal})",
    'retry(new Promise(() => {}))',
    "(sh.use(async (command, next) => next(command)), sh('true'))",
  ];
  const result = await run(`${HEAD}const job = sh.start('sleep 100'); const errors = [
    ${bodies.map((body) => `fails(() => blocking(() => ${body}))`).join(',\n')}];
    for (const {message, stack} of errors) echo(/needs the event loop.*Move it to/.test(message), /script\\.js:(\\d+)/.exec(stack)[1]);`);
  assertPrinted(result, lines(...bodies.map((_, index) => `true ${index + 4}`)));
});

test('blocking in a branch warns once for each place', async () => {
  const result = await run(`${HEAD}parallel.map([1, 2, 3], () => blocking(() => sh('true')));`);
  assert.match(result.stderr, /^Warning: script\.js:3:\d+: This step blocks[^\n]*\n$/);
});

test('cleanup can run commands and end a job after process.exit', async () => {
  const result = await run(`const job = sh.start('stay pid');
    defer(() => { job.kill(); sh('state pid'); });
    sh('after pid');
    process.exit(0);`);
  assertPrinted(result, 'pid ended\n');
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL']) {
  test(`${signal} ends the run and its command`, async () => {
    const source = `${HEAD} sh('true'); blocking(() => sh('stay child & stay parent')); writeFile('went on', '');`;
    const {child, ended, project} = await startUntil(source, ['child', 'parent']);
    child.kill(signal);
    assert.equal((await ended).signal, signal);
    await vanish(project, 'child', 'parent');
    assert.ok(!project.has('went on'));
  });
}

test("afterwards the script's handlers hear signals again", async () => {
  const source = `${HEAD} process.once('SIGTERM', () => exit(5)); blocking(() => sh('true')); sh('stay pid');`;
  const {child, ended} = await startUntil(source, ['pid']);
  child.kill('SIGTERM');
  assert.equal((await ended).status, 5);
});
