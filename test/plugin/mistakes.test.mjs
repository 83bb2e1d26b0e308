import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../support/project.mjs';

const MISTAKES = [
  ['const r = await sh`true`; r.stdout', /has no stdout\. Use sh\.text/],
  ['const {stderr} = sh("true")', /has no stderr/],
  ['sh`true`.exitCode', /has no exitCode/],
  ['sh`true`.nothrow()', /has no nothrow\. Use sh\.ok/],
  ['try { sh`true` } catch (error) { exit(error.exitCode) }', /named code/],
  ['argv.force', /has no force.*cli/],
  ['sh.cwd = "sub"', /sh\.cwd is no setting/],
  ['const job = sh.start("true"); await job', /wait\(\)/],
  ['const response = fetch("data:,"); response.ok', /request.*wait\(fetch.*await fetch/],
  ['if (argv[0]) retry(3, request.ok(argv[0]))', /request\.ok does not throw/],
  ['parallel(sh`true`, sh`true`, {concurrency: 1})', /options of parallel come first/],
  ['stage("Build", "make")', /only text/],
  ['retry(3, sh.ok`false`)', /not tried again/],
  ['task("a", ["b", "c"])', /needs/],
  ['task("d", parallel("b", "c"))', /needs/],
];

test('a habit from another tool gets a warning with its line, in a run, from the cache and from --check', async () => {
  const source = ['exit(0);', ...MISTAKES.map(([code]) => `{ ${code} }`)].join('\n');
  const project = new Project({'script.js': source});
  for (const flags of [[], [], ['--check']]) {
    const {status, stderr} = await project.tooling([...flags, 'script.js']);
    const warnings = stderr.match(/script\.js:.*/g);
    assert.deepEqual([status, warnings.length], [0, MISTAKES.length], stderr);
    MISTAKES.forEach(([, pattern], index) =>
      assert.match(
        warnings.find((text) => text.startsWith(`script.js:${index + 2}:`)),
        pattern,
      ),
    );
  }
});

test('right code that looks alike gets no warning', async () => {
  const result = await runScript(`
    const {code} = sh('true', {complex: true});
    const text = sh('true').trim();
    const response = await fetch('data:,');
    const job = await sh.start('true');
    sh.quiet = true;
    try { sh('true'); } catch (error) { exit(error.code ?? error.exitCode); }
    within({}, () => 'text');
    echo(code, text, response.ok, job.wait(), argv.length, argv[0], argv.at(0), timeout('1m', 'value'), retry(sh.ok('true')));`);
  assertPrinted(result, '0  true  0 undefined undefined value true\n');
});

const ERRORS = [
  ['$`ls`', /Use sh`…`/],
  ['fs.existsSync(".")', /import fs from 'node:fs'/],
  ['echo($1)', /argv\[0\]/],
  ['sh`echo ${PATH}`', /env\.PATH/],
  ['sh`echo ${HOME:-x}`', /write \\\$\{/],
  ['import {sh} from "tooling-js"; sh("ls")', /need no import/],
  ['require("shelljs")', /global shell/],
  ['cp("-r", "a", "b")', /takes no flags/],
  ['rm("-rf", "dist")', /takes no flags/],
  ['task("b", ["a"], sh("true"))', /\{needs: \[ 'a' \]\}/],
  ['sh({cwd: "."})`ls`', /sh\.with/],
  ['sh.start("sleep 100").waitFor(/ready/, 1000)', /timeout\(/],
  ['retry(() => { await fetch("data:,"); })', /make this function async/],
  ['#!/bin/bash\nfor x in a; do :; done', /shell script/],
];
for (const [source, pattern] of ERRORS) {
  test(`${source.split('\n')[0]} fails with the fix`, async () => assertFailed(await runScript(source), 1, pattern));
}
