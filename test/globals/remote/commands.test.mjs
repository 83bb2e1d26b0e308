import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import {test} from 'node:test';
import {assertFailed, assertPrinted} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';
import {onEveryMachine, pidIn, runOn, startOn} from './machines.mjs';

const PIECES = [...` \t\n\r'"\\$\`!#%&*?;<>|(){}[]~-=\x01\x1e\x7f\x81é日😀`, '%s', '\\0101', '\\c', '$(id)', '-n'];

function awkwardValues(count) {
  const {below, pick} = seeded();
  return Array.from({length: count}, () => Array.from({length: below(9)}, () => pick(PIECES)).join(''));
}

onEveryMachine((machine) => {
  test('values arrive byte for byte in a template, an argument list, a variable and the input', async () => {
    const values = ['', ...PIECES, ...awkwardValues(150)];
    const run = await runOn(
      machine(),
      `const values = readJSON('values.json');
      const split = (text) => text.split('\\0').slice(0, -1);
      const env = Object.fromEntries(values.map((value, index) => ['V' + index, value]));
      writeJSON('arrived.json', [
        split(box.text\`printf '%s\\0' \${values}\`),
        split(box.text(['printf', '%s\\\\0', ...values])),
        split(box.text("printf '%s\\\\0' " + Object.keys(env).map((name) => '"$' + name + '"').join(' '), {env})),
        split(box.text('cat', {input: values.join('\\0') + '\\0'})),
      ]);`,
      {files: {'values.json': JSON.stringify(values)}},
    );
    assertPrinted(run, '');
    assert.deepEqual(JSON.parse(run.project.read('arrived.json')), [values, values, values, values]);
  });

  test('a status is the command’s own, 255 too', async () => {
    const run = await runOn(
      machine(),
      `const codeOf = (command) => box(command, {complex: true, quiet: true}).code;
      echo(['true', 'exit 1', 'exit 125', 'exit 255', 'kill -9 $$', 'no-such-program', ['no-such-program']].map(codeOf).join());
      echo(box.ok('exit 255'), box('false\\necho went on', {complex: true}).stdout === '');
      echo(box('false | true', {strict: true, complex: true}).code);
      try { box('printf out; printf err >&2; exit 255', {quiet: true}); } catch (error) {
        echo(error.name, error.code, error.stdout, error.stderr);
      }
      box('exit 255');`,
    );
    assertFailed(run, 255, /Command on box failed with status 255: exit 255/, /script\.js:8/);
    assert.equal(run.stdout, '0,1,125,255,137,127,127\nfalse true\n1\nCommandError 255 out err\n');
  });

  test('bytes go there and back whole, and a command need not read its input', async () => {
    const run = await runOn(
      machine(),
      `const {Readable} = require('node:stream');
      const bytes = require('node:crypto').randomBytes(3 << 20);
      const raw = {encoding: 'buffer', quiet: true, complex: true};
      echo(box('cat', {...raw, input: bytes}).stdout.equals(bytes), box('cat >&2', {...raw, input: bytes}).stderr.equals(bytes));
      echo(box.ok('true', {input: bytes}), box.text('cat', {input: Readable.from(['a', 'b'])}));
      echo(JSON.stringify(box("printf 'a\\\\036'", {quiet: true})), box('echo named >/dev/stderr', {...raw}).stderr.length);
      echo(box.text('cat') === '', stdin());`,
      {input: 'for the script'},
    );
    assertPrinted(run, 'true true\ntrue ab\n"a\\u001e" 6\ntrue for the script\n');
  });

  test('cwd is a far folder, and one that is missing is no status', async () => {
    const {home} = await machine();
    const run = await runOn(
      machine(),
      `const odd = pwd() + "/far/-a 'b' $c";
      mkdir(odd);
      echo(box.text('pwd', {cwd: odd}) === odd, box.text('pwd', {cwd: require('node:url').pathToFileURL(odd)}) === odd);
      box('mkdir -p ./-', {cwd: '~'});
      box('pwd', {cwd: '~/-'});
      echo(within({cwd: odd}, box.text('pwd')) === pwd() + '/far');
      box.ok('touch ran', {cwd: '/no/such/folder'});`,
    );
    assertFailed(run, 1, /working directory does not exist on box.*: \/no\/such\/folder/);
    assert.equal(run.stdout, `true true\n${home}/-\ntrue\n`);
  });

  test('only variables that were given travel, and no command leaves anything to the next', async () => {
    const run = await runOn(
      machine(),
      `env.ASSIGNED = 'here';
      const show = 'echo "\${AMBIENT-no} \${ASSIGNED-no} \${A-no} \${B-no} \${HOME+home}"';
      box(show);
      within({env: {A: 1}}, box.with({env: {B: true}})(show, {env: {HOME: undefined}}));
      box('export A=left; cd /; umask 777');
      box(show + '; basename "$PWD"');
      box('echo $PATH $status', {env: {PATH: '/nowhere', status: 'mine'}});`,
      {env: {AMBIENT: 'here'}},
    );
    assertPrinted(run, 'no no no no home\nno no 1 true \nno no no no home\nfar\n/nowhere mine\n');
  });

  test('ps shows no variable, and the text only in the command’s own process', async () => {
    const run = startOn(
      await machine(),
      `box('echo $$ >pid; until [ -e gate ]; do sleep 0.05; done; echo $TOKEN # text-${process.pid}', {env: {TOKEN: 'in-a-' + 'variable'}});`,
    );
    const pid = await pidIn(run.project, 'far/pid');
    const listing = execFileSync('ps', ['axww', '-o', 'pid=', '-o', 'ppid=', '-o', 'args='], {encoding: 'utf8'});
    run.project.write({'far/gate': 'go\n'});
    assertPrinted(await run.ended, 'in-a-variable\n');
    assert.doesNotMatch(listing, /in-a-variable/);
    const showing = listing.split('\n').filter((row) => row.includes(`# text-${process.pid}`));
    assert.notEqual(showing.length, 0);
    // Between fork and exec, its children look like it.
    for (const row of showing) assert.ok(row.trim().split(/\s+/, 2).includes(String(pid)), row);
  });

  test('commands work where only blocking is possible', async () => {
    const run = await runOn(
      machine(),
      `class Host { constructor() { this.word = box.text('cat', {input: 'built'}); } get code() { return box('exit 7', {complex: true}).code; } }
      const host = new Host();
      echo(host.word, host.code, 'a b'.replace(/\\w/g, (letter) => box.text\`echo \${letter}\${letter}\`), box.text('echo after'));`,
    );
    assertPrinted(run, 'built 7 aa bb after\n');
  });
});
