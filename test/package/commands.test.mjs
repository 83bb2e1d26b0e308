// tooling-js/commands
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {test} from 'node:test';
import {serve} from '../support/http.mjs';
import {needs} from '../support/needs.mjs';
import {assertFailed, assertPrinted, DIST, NODE, Project, ROOT} from '../support/project.mjs';
import {hasSshd, startSshd} from '../support/sshd.mjs';
import {until} from '../support/until.mjs';

const IMPORT = "import {sh, ssh} from 'tooling-js/commands';";

/** One that has ended, but that no parent has collected, is in the state Z. */
const isAlive = (pid) => /^\s*[^\sZ]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)]).stdout);

function start(source, options) {
  const project = new Project({'main.mjs': IMPORT + source}).link();
  return project.start([NODE, 'main.mjs'], options);
}

const run = (source, options) => start(source, options).ended;

test('every step gives a promise, and the commands overlap', async () => {
  const result = await run(`
    const meet = (own, other) => sh.text\`touch \${own}; until [ -e \${other} ]; do sleep 0.01; done; echo \${own}\`;
    console.log(await Promise.all([meet('a b', 'c'), meet('c', 'a b')]));
    console.log([await sh('echo shown'), await sh.lines('seq 2'), await sh.json('echo 1'), await sh.ok('false')]);
    sh.quiet = true;
    const {code, stdout} = await sh.with({complex: true, env: {A: 'x'}})\`printf $A; exit 3\`;
    console.log(code, stdout, sh.quote('a b'), await sh.text\`echo \${sh.raw('$((1 + 1))')}\`);
    const failures = [sh('exit 4'), sh('sleep 60', {timeout: 20}), sh('sleep 60', {signal: AbortSignal.timeout(20)}), sh(1)];
    console.log((await Promise.allSettled(failures)).map(({reason}) => reason.name).join());`);
  assertPrinted(
    result,
    `[ 'a b', 'c' ]
shown
[ 'shown\\n', [ '1', '2' ], 1, false ]
3 x 'a b' 2
CommandError,TimeoutError,TimeoutError,TypeError
`,
  );
});

test('jobs and middleware give promises too', async () => {
  const result = await run(`
    const job = await sh.start('echo up; sleep 60', {quiet: true});
    console.log((await job.waitFor(/u./))[0], job.running);
    await job.kill();
    console.log(job.running, await sh.text('sort -r', {input: await sh.start('seq 2')}));
    const late = await sh.start('sleep 0.1; echo late', {quiet: true});
    console.log(String(await new Promise((resolve) => late.stdout.once('data', resolve))) === await late.wait());
    const remove = sh.use((command, next) => next(command).then(({stdout}) => ({stdout: stdout.toUpperCase()})));
    console.log(await sh.text('echo a'), remove(), await sh.text('echo a'));`);
  assertPrinted(result, 'up true\nfalse 2\n1\ntrue\nA undefined a\n');
});

test('require gives the same runners, loads no compiler, and leaves the process as it was', async () => {
  const project = new Project({
    'main.cjs': `
      const facts = () => [
        process.stdout.write, process.stdout._write, process.emit, Error.prepareStackTrace, Error.stackTraceLimit,
        Object.getOwnPropertyNames(globalThis).join(), process.eventNames().filter((name) => name !== 'exit').join(),
      ];
      const before = facts();
      const commands = require('tooling-js/commands');
      commands.sh.ok('true').then(async () => {
        await commands.sh.start('sleep 60');
        require('node:assert').deepStrictEqual(facts(), before);
        const imported = await import('tooling-js/commands');
        console.log(Object.keys(commands).sort().join(), Object.keys(imported).join(), imported.sh === commands.sh);
        console.log(Object.keys(require.cache).filter((file) => /babel|compiler/.test(file)));
      });`,
  }).link();
  assertPrinted(await project.exec([NODE, 'main.cjs']), 'docker,kube,sh,ssh docker,kube,sh,ssh true\n[]\n');
});

test("an uncaught failure is Node's to report, with the line that awaited it", async () => {
  const {status, stderr} = await run('\nawait sh("exit 3");');
  assert.equal(status, 1);
  assert.match(stderr, /CommandError: Command failed with status 3: exit 3[^]*main\.mjs:2/);
});

const START_JOB = "const job = await RUNNER.start('echo $$; exec sleep 600', {quiet: true});";
const TELL_PID = 'console.log((await job.waitFor(/\\d+/))[0]);';

for (const [ending, status] of [
  ['', 0],
  ['process.exit(3)', 3],
  ['throw new Error()', 1],
]) {
  test(`a job is gone before the program is, after ${ending || 'its last line'}`, async () => {
    const result = await run(START_JOB.replace('RUNNER', 'sh') + TELL_PID + ending);
    assert.equal(result.status, status);
    assert.equal(isAlive(parseInt(result.stdout)), false);
  });
}

test('a signal has its usual effect, and the commands end after it', async () => {
  const program = start(`await sh('echo $$; exec sleep 600');`);
  const [pid] = await program.shows(/\d+/);
  program.child.kill('SIGTERM');
  assert.equal((await program.ended).signal, 'SIGTERM');
  await until(() => !isAlive(Number(pid)));
});

test(
  'far commands and transfers work, and far jobs, tunnels and connections end with the program',
  needs('sshd', hasSshd),
  async (t) => {
    const [home, scratch] = [new Project(), new Project()];
    const {config, stop} = await startSshd(home.dir);
    t.after(stop);
    const {port} = await serve(t, () => {});
    const source = `const box = ssh('box', {config: ${JSON.stringify(config)}}).with({cwd: ${JSON.stringify(home.dir)}});
    await box.upload('main.mjs', 'copy');
    ${START_JOB.replace('RUNNER', 'box')} ${TELL_PID}
    await box.tunnel(${port});
    console.log(await box.text\`head -c 6 copy\`);`;
    const result = await run(source, {env: {TMPDIR: scratch.dir}});
    const pid = parseInt(result.stdout);
    assertPrinted(result, `${pid}\nimport\n`);
    assert.deepEqual([isAlive(pid), fs.readdirSync(scratch.dir)], [false, []]);
  },
);

for (const copy of ['the same copy', 'another copy']) {
  test(`a library that a script loads shares its scope, secrets and dry run, from ${copy} of the package`, async () => {
    const project = new Project({
      'node_modules/library/index.js': `const {sh} = require('tooling-js/commands'); exports.run = (text) => sh(text);`,
      'script.js': `
        const {run} = require('library');
        secret('hunter' + 2);
        within({env: {A: 'scoped'}}, run('echo $A hunter2; touch made'));
        if (exists('made')) timeout(50, run('sleep 600'));`,
    });
    if (copy === 'the same copy') project.link();
    else {
      fs.cpSync(DIST, project.path('node_modules/tooling-js/dist'), {recursive: true});
      fs.cpSync(`${ROOT}/package.json`, project.path('node_modules/tooling-js/package.json'));
    }
    assert.match((await project.tooling(['--dry-run', 'script.js'])).stderr, /\[dry run] echo \$A/);
    assert.equal(project.has('made'), false);
    const result = await project.tooling(['script.js']);
    assertFailed(result, 124, /Timed out/);
    assert.equal(result.stdout, 'scoped ***\n');
  });
}

test('a script can import it too', async () => {
  const project = new Project({
    'script.js': `${IMPORT} const text = sh.text('echo a'); echo(typeof text, wait(text));`,
  });
  assertPrinted(await project.link().tooling(['script.js']), 'object a\n');
});
