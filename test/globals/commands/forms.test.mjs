import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('each form shows its output and returns stdout untrimmed', async () => {
  const result = await run(
    "const all = [sh('echo \" a\"; echo e >&2'), sh`echo ${'b '}`, sh(['echo', '$c', ['*', 1]])]; echo(JSON.stringify(all));",
  );
  assert.equal(result.stdout, lines(' a', 'b ', '$c * 1', '[" a\\n","b \\n","$c * 1\\n"]'));
  assert.equal(result.stderr, 'e\n');
});

test('text, lines, json and ok take all three forms and hide only stdout', async () => {
  const result = await run(`const list = '[1]';
    for (const read of [sh.text, sh.lines, sh.json, sh.ok])
      echo(JSON.stringify([read('echo [1]; echo e >&2'), read\`echo \${list}\`, read(['echo', list])]));
    echo(JSON.stringify([sh.text('printf " a\\\\n\\\\r\\\\n\\\\n"'), sh.lines('printf "a\\\\n\\\\nb"'), sh.lines('echo'), sh.ok('exit 2')]));`);
  const thrice = (json) => `[${json},${json},${json}]`;
  assert.equal(
    result.stdout,
    lines(...['"[1]"', '["[1]"]', '[1]', 'true'].map(thrice), '[" a",["a","","b"],[""],false]'),
  );
  assert.equal(result.stderr, 'e\n'.repeat(4));
});

test('output that is not JSON is shown with its command', async () => {
  assertFailed(await run("sh.json('echo no$((1 + 1))')"), 1, /not JSON: echo no/, /│ no2/, /script\.js:1/);
});

test('only text of several lines stops at a failure', async () => {
  const result = await run(`sh.quiet = true;
    echo(sh.ok('\\n  false; true\\n'), sh.ok('false\\ntrue'), sh.ok\`false; : \${'a\\nb'}\`, sh.ok\`false
      : \${'a'}\`);`);
  assertPrinted(result, 'true false true false\n');
});

test('a CommandError holds what the command left', async () => {
  const result = await run(`${FAILS} sh.quiet = true;
    const failed = fails(() => sh('printf out; printf err >&2; exit 7'));
    echo(failed instanceof Error, failed.name, failed.code, failed.signal, failed.command, failed.stdout, failed.stderr, failed.all.length);
    const killed = fails(() => sh('kill -USR2 $$'));
    echo(killed.code - os.constants.signals.SIGUSR2, killed.signal);`);
  assertPrinted(result, lines('true CommandError 7 null printf out; printf err >&2; exit 7 out err 6', '128 SIGUSR2'));
});

test('a program that is missing or cannot run has the status that a shell gives', async () => {
  const result = await run(
    `const run = sh.with({complex: true, quiet: true});
    for (const name of ['no-such-thing', './plain', './plain/below']) echo(run([name]).code, run([name]).stderr.includes(name));
    echo(run('no-such-thing').code, run('./plain').code, run('true', {shell: 'no-such-shell'}).stderr);`,
    {files: {plain: ''}},
  );
  assertPrinted(result, lines('127 true', '126 true', '127 true', '127 126 no-such-shell: command not found\n'));
});

test('what is no command is refused with the way to write it', async () => {
  const result = await run(`${FAILS}
    const calls = [() => sh(), () => sh([]), () => sh('ls', ['-l']), () => sh(['ls', null]), () => sh('a\\0'), () => sh(['echo', 'x'.repeat(3e6)])];
    for (const call of calls) echo(fails(call).message);`);
  const expected = [
    /must be a string/,
    /but is \[\]/,
    /\[program, …args\]/,
    /element 1 .* is null/,
    /NUL/,
    /too long.*input/,
  ];
  const messages = result.stdout.split('\n');
  expected.forEach((pattern, index) => assert.match(messages[index], pattern));
});

test('the nearest node_modules/.bin comes first, for the folder of the command', async () => {
  const files = {
    'node_modules/.bin/tool': '#!/bin/sh\necho outer',
    'app/node_modules/.bin/tool': '#!/bin/sh\necho inner',
    'app/src/file': '',
  };
  const source = "sh('tool'); sh('tool | cat', {cwd: 'app/src'}); within({cwd: 'app'}, sh(['tool']));";
  assertPrinted(await run(source, {files}), lines('outer', 'inner', 'inner'));
});

test('a runner has all that sh has, and adds its defaults to those before it', async () => {
  const result = await run(`const first = sh.with({env: {A: 'a', B: 'b'}});
    const second = first.with({env: {B: 'B'}});
    second('echo $A$B$C', {env: {C: 'c'}});
    echo(second.text\`echo $B\`, second.lines('echo $A'), second.start('echo $B', {quiet: true}).wait().trim(), first.text('echo $B'));
    second.x = true;
    echo(sh.x, first.x, second.x, second.raw === sh.raw);
    within({env: {A: 'w', C: 'w'}}, first('echo $A$C'));`);
  assertPrinted(result, lines('aBc', "B [ 'a' ] B b", 'undefined undefined true true', 'aw'));
});

test('the standard streams can be opened by name wherever they lead', async () => {
  const result = await run(
    `sh('echo shown >/dev/stdout; echo warned >/dev/stderr');
    echo(sh.text(['cat', '/dev/stdin'], {input: 'given'}), sh.text('cat /dev/fd/0', {input: 'again', shell: 'sh'}));
    echo(sh.text('cat /dev/stdin'), parallel(sh.text('cat /dev/stdin; echo branch >/dev/fd/1')));`,
    {input: 'own'},
  );
  assert.equal(result.stdout, lines('shown', 'given again', "own [ 'branch' ]"));
  assert.equal(result.stderr, 'warned\n');
});
