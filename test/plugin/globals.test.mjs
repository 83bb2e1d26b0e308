import assert from 'node:assert/strict';
import {test} from 'node:test';
import transform from '../../dist/index.mjs';
import {assertPrinted, runScript} from '../support/project.mjs';

test('a global counts only where the script has no binding of that name', async () => {
  const run = await runScript(`
    function own(sh, {path}, ...retry) { return [sh('a'), path, retry]; }
    function hoisted() { const early = env; var env = 1; return early; }
    try { throw 'caught'; } catch (exit) { echo(exit); }
    for (const stat of [1]) echo(stat);
    open: for (;;) break open;
    echo(own((text) => text, {path: 'b'}, 'c'), hoisted(), {parallel: 1}.parallel, typeof parallel, exists('.'));
    echo(['sh', 'echo', 'env', 'path'].filter((name) => name in globalThis));`);
  assertPrinted(run, "caught\n1\n[ 'a', 'b', [ 'c' ] ] undefined 1 function true\n[]\n");
});

test('a function in a block and a property in a with hide a global too', async () => {
  const run = await runScript(`
    if (true) { function retry(a) { return typeof a; } function os() {} }
    function strict() { 'use strict'; { function path() {} } return typeof path; }
    with ({env: 'own'}) echo(env, path.sep);
    echo(retry(1), typeof os, strict());`);
  assertPrinted(run, 'own /\nnumber function object\n');
});

test('the counters of retry hide those of an outer retry, but no variable of the script', async () => {
  const run = await runScript(`
    const MAX_ITERATIONS = 'own';
    const attempts = [];
    retry({max: 2, repeat: true}, retry(1, attempts.push([ITERATION, MAX_ITERATIONS])));
    echo(attempts.join(' '));`);
  assertPrinted(run, '0,own 0,own\n');
});

test('a step is a value, and an array method gives it the element alone', async () => {
  const run = await runScript(`
    const {text} = sh;
    const tools = {read: readFile};
    ['a', 'b/c'].forEach(mkdir);
    new Set(['d']).forEach(mkdir);
    writeFile('a/file', text('echo one'));
    echo(['a', 'b/c', 'd', 'e'].filter(exists), ['a/file'].map(tools.read), Array.from(['a/file'], readFile));`);
  assertPrinted(run, "[ 'a', 'b/c', 'd' ] [ 'one' ] [ 'one' ]\n");
});

test('a step that defers its arguments cannot be aliased', () => {
  const uses = ['const again = retry', '[1].map(parallel)', 'const {map} = parallel', 'use({defer})', 'stage.call(0)'];
  for (const use of [...uses, 'timeout`1s`', 'new within()', 'export default task']) {
    assert.throws(() => transform(`\n${use}`, {filename: 'a.js'}), /a\.js:2:\d+: \w+ cannot be aliased/, use);
  }
});

test('a global cannot be assigned', () => {
  for (const use of ['env = {}', '[sh] = []', '({path = 1} = {})', 'for (link of []);', 'ITERATION++']) {
    assert.throws(() => transform(use), /:1:\d+: \w+ is a script global and cannot be assigned/, use);
  }
});

test('echo drops only the arguments that an array method adds, and takes a template', async () => {
  const result = await runScript(
    "['a'].forEach(echo); ['b'].forEach((x, i, all) => echo(x, i, all)); echo`1 + 1 = ${2}`;",
  );
  assertPrinted(result, "a\nb 0 [ 'b' ]\n1 + 1 = 2\n");
});
