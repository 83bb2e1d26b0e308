import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('complex gives every fact, and throws for neither status nor timeout', async () => {
  const result = await run(`const run = sh.with({complex: true, quiet: true});
    const {pid, duration, ...facts} = run('echo $$ >pid; printf a; printf b >&2; exit 3');
    echo(JSON.stringify({...facts, all: [...facts.all].sort().join('')}), pid === Number(readFile('pid')), duration >= 0);
    const late = run('sleep 100', {timeout: 20});
    echo(late.code, late.ok, late.timedOut, late.duration >= 20);`);
  const facts = {code: 3, ok: false, signal: null, stdout: 'a', stderr: 'b', all: 'ab', timedOut: false};
  assertPrinted(result, lines(`${JSON.stringify(facts)} true true`, '124 false true true'));
});

test('x, quiet, strict and shell work as options and as defaults', async () => {
  const result = await run(`sh('echo 1', {x: true});
    sh('echo hidden; echo hidden >&2', {quiet: true});
    echo(['false; true', 'false | true', ': $not_set'].map((text) => sh.ok(text, {strict: true, quiet: true})).join());
    sh('console.log(1 + 1)', {shell: process.execPath, quiet: true, complex: true});
    sh('echo $0', {shell: 'sh'});
    Object.assign(sh, {x: true, quiet: true, strict: true, shell: '/bin/bash'});
    echo(sh.ok\`false | echo \${'a b'}\`);
    sh('echo loud', {quiet: false, x: false});`);
  assertPrinted(result, lines('echo 1', '1', 'false,false,false', 'sh', "false | echo 'a b'", 'false', 'loud'));
});

test('env is merged, and cwd is relative to the scope', async () => {
  const result = await run(
    `env.SET = 'set';
    sh('echo $KEPT $SET $N \${GONE-gone}', {env: {N: 1, GONE: undefined}});
    within({cwd: 'a'}, sh('cat file; test "$PWD" = "$(pwd -P)"', {cwd: 'b'}));
    sh(['cat', 'file'], {cwd: new URL('a/b', import.meta.url)});`,
    {env: {KEPT: 'kept', GONE: 'here'}, files: {'a/b/file': 'found\n'}},
  );
  assertPrinted(result, lines('kept set 1 gone', 'found', 'found'));
});

test('a cwd that is missing or a file is named, not taken for a missing program', async () => {
  assertFailed(await run("sh.ok('true', {cwd: 'nowhere'})"), 1, /working directory does not exist: .*nowhere/);
  assertFailed(await run("sh('true', {cwd: 'script.js', complex: true})"), 1, /is not a folder: .*script\.js/);
});

test('spawn is passed on', async () => {
  const result = await run(
    `sh(['sh', '-c', 'echo $0'], {spawn: {argv0: 'named'}});
    sh('echo $ONLY \${HOME-none}; ls tool', {spawn: {cwd: 'sub', env: {ONLY: 'only'}}});
    sh('echo dropped', {spawn: {stdio: 'ignore'}});
    sh('cat; echo piped', {spawn: {stdio: 'pipe'}});`,
    {files: {'sub/tool': ''}},
  );
  assertPrinted(result, lines('named', 'only none', 'tool', 'piped'));
});

test('encoding decodes whole characters, or gives the bytes', async () => {
  const result = await run(`sh.quiet = true;
    echo(sh('printf "\\\\351"', {encoding: 'latin1'}), sh('printf "\\\\0\\\\377"', {encoding: 'buffer'}));
    const {all} = sh('printf "\\\\342"; sleep 0.05; printf - >&2; sleep 0.05; printf "\\\\202\\\\254"', {complex: true});
    echo([...all].sort().join(''), sh.text(['cat'], {input: '€'.repeat(1e5)}) === '€'.repeat(1e5));`);
  assertPrinted(result, lines('é <Buffer 00 ff>', '-€ true'));
});

test('maxBuffer ends a command whose output is read, and no other', async () => {
  const result = await run(`${FAILS} const run = sh.with({maxBuffer: 4, quiet: true});
    echo(run('printf 1234'));
    run('seq 1000');
    echo(fails(() => echo(run('stay pid & after pid; printf 12345; wait'))).message.split(':')[0]);
    echo(fails(() => echo(run('printf 12345 >&2', {complex: true}))).message.split(':')[0]);
    sh('state pid');`);
  const message = (stream) => `The ${stream} of this command is more than maxBuffer (4 bytes)`;
  assertPrinted(result, lines('1234', message('stdout'), message('stderr'), 'pid ended'));
});

test('an unused result keeps its last megabyte for the error, cut between characters', async () => {
  const result = await run(`${FAILS}
    const {stdout} = fails(() => { sh('cat; printf end; false', {quiet: true, input: '€'.repeat(1e6)}); });
    echo(Buffer.byteLength(stdout), /^€+end$/.test(stdout));`);
  assertPrinted(result, `${2 ** 20 - 1} true\n`);
});

test('a timeout throws a TimeoutError with the output so far, even from ok', async () => {
  const result = await run(`${FAILS} sh.quiet = true;
    const error = fails(() => sh('sleep 100', {timeout: '30ms'}));
    echo(error.name, error.code, error.command, error.stdout === '', error.message);
    echo(fails(() => sh.ok('sleep 100', {timeout: 1})).name, sh.text('echo soon', {timeout: '1000h'}));`);
  assertPrinted(
    result,
    lines('TimeoutError 124 sleep 100 true Command timed out after 30ms: sleep 100', 'TimeoutError soon'),
  );
});

test('one signal ends any number of commands, throws its reason, and starts no more', async () => {
  const result = await run(`${FAILS} const control = new AbortController();
    const run = sh.with({signal: control.signal});
    const names = Array.from({length: 12}, (_, index) => 'p' + index);
    const [reasons] = parallel(
      () => parallel.map(names, (name) => fails(() => run\`stay \${name}\`)),
      () => { sh\`after \${names}\`; control.abort('enough'); },
    );
    echo(...new Set(reasons), fails(() => run('touch ran')), exists('ran'), sh.text\`state \${names}\`.includes('alive'));`);
  assertPrinted(result, 'enough enough false false\n');
});

test('interactive gives the real streams, also in a branch', async () => {
  const result = await run("parallel({label: sh('cat', {interactive: true, quiet: true})});", {input: 'typed\n'});
  assertPrinted(result, 'typed\n');
});

test('a dry run runs only what is readOnly', async () => {
  const {stdout, project} = await run("sh('touch made'); sh('echo read', {readOnly: true});", {flags: ['--dry-run']});
  assert.deepEqual([stdout, project.has('made')], ['read\n', false]);
});

test('an unknown or ill-typed option is named wherever it is given', async () => {
  const result = await run(`${FAILS}
    const wrong = {complex: 1, spawn: 1, x: 1, quiet: 'yes', cwd: '', env: {A: {}}, input: 1, timeout: '5 days', signal: {},
      encoding: 'klingon', maxBuffer: -1, strict: 1, shell: true, interactive: 1, readOnly: 1};
    const uses = [(o) => sh('touch ran', o), (o) => sh.with(o), (o) => sh.start('touch ran', o), (o) => within(o, sh('touch ran'))];
    for (const [name, value] of Object.entries(wrong))
      for (const use of uses) if (!fails(() => use({[name]: value})).message.includes('option ' + name + ' must be')) echo(name);
    echo(fails(() => sh('touch ran', {qiuet: true})).message, fails(() => (sh.quiet = 1)).message, exists('ran'));`);
  assertPrinted(
    result,
    "sh: there is no option 'qiuet'. Did you mean quiet? sh.quiet must be true or false, but is 1. false\n",
  );
});

test('killSignal comes first at a timeout, a cancellation, and the end of the script, even a sudden one', async () => {
  const source = `const polite = sh.with({killSignal: 'SIGHUP', quiet: true});
    const text = (name) => \`trap "echo \${name} >>got; exit" HUP; touch \${name}; while :; do sleep 0.02; done\`;
    polite(text('timeout'), {timeout: 500, complex: true});
    try { parallel(polite(text('cancelled')), sh('after cancelled; false')); } catch {}
    within({}, () => { polite.start(text('scope')); sh('after scope'); });
    try { sh('true', {killSignal: 'HUP'}); } catch (error) { echo(error.message); }
    polite.start(text('exit'));
    sh('after exit');
    process.exit();`;
  const result = await run(source);
  assertPrinted(result, "sh: the option killSignal must be the name of a signal, such as 'SIGINT', but is 'HUP'.\n");
  assert.equal(result.project.read('got'), lines('timeout', 'cancelled', 'scope', 'exit'));
});
