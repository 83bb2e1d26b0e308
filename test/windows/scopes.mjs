// Variables, and the ways in which a command is ended.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, lines} from '../support/processes.mjs';
import {assertPrinted, runScript} from '../support/project.mjs';
import {batch} from './support.mjs';

test('the names of variables have no case', async () => {
  const result = await runScript(
    `const show = (runner, options) => runner.text(['node', '-p', 'process.env.mine'], options);
    within({env: {Mine: 'a'}}, () => {
      echo(env.MINE, 'mine' in env, env.systemroot === process.env.SystemRoot);
      loadEnv();
      env.mINE += 'b';
      echo(Object.keys(env).filter((name) => /^mine$/i.test(name)), show(sh));
      echo(show(sh, {env: {mine: 'c'}}), show(sh, {env: {MINE: undefined}}));
      echo(show(sh.with({env: {mine: 1}}).with({env: {MINE: 2}}), {env: {mine: 3}}));
      delete env.MINE;
      echo(env.Mine);
    });
    sh('tool', {env: {pAth: path.resolve('bin')}});`,
    {files: {'.env': 'MINE=file', 'bin/tool.cmd': batch('@echo found')}},
  );
  assertPrinted(result, lines('a true true', "[ 'Mine' ] ab", 'c undefined', '3', 'undefined', 'found\r'));
});

const STAY = "console.log('up'); setTimeout(() => {}, 100_000);";
const IS_ALIVE = 'function isAlive(pid) { try { return process.kill(pid, 0); } catch { return false; } }';

test('a timeout, a kill and the end of a scope each end a command', async () => {
  const {status, stdout, stderr} = await runScript(
    `${FAILS + IS_ALIVE}
    const limited = () => sh('node stay.js', {timeout: 200, complex: true, quiet: true});
    for (const {code, timedOut, pid} of [limited(), {get blocked() { return limited(); }}.blocked])
      echo(code, timedOut, isAlive(pid));
    echo(fails(() => timeout(200, sh('node stay.js', {quiet: true}))).name);
    function start() { const job = sh.start('node stay.js', {quiet: true}); job.waitFor(/up/); return job; }
    const job = start();
    job.kill();
    echo(isAlive(job.pid), isAlive(within({}, () => start().pid)));`,
    {files: {'stay.js': STAY}},
  );
  assert.deepEqual(
    [status, stdout],
    [0, lines('124 true false', '124 true false', 'TimeoutError', 'false false')],
    stderr,
  );
});

test('when taskkill fails, the command is ended without a wait, and the run says what may be left', async () => {
  const {status, stdout, stderr} = await runScript(
    `copyFile(process.execPath, 'taskkill.exe');
    env.PATH = process.cwd() + ';' + env.PATH;
    const job = sh.start('node stay.js', {quiet: true});
    job.waitFor(/up/);
    // The wait would be a series of pauses, each with a look at the process.
    let looks = 0;
    const {kill} = process;
    process.kill = (pid, signal) => (signal === 'SIGKILL' && echo(looks), looks++, kill(pid, signal));
    job.kill();`,
    {files: {'stay.js': STAY}},
  );
  assert.deepEqual([status, stdout], [0, '1\n'], stderr);
  assert.match(stderr, /taskkill failed.*may still be running/);
});
