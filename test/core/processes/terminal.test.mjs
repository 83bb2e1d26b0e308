import assert from 'node:assert/strict';
import {describe, test} from 'node:test';
import {appear, isAlive, lines, projectWith} from '../../support/processes.mjs';
import {TOOLING} from '../../support/project.mjs';
import {KEYS, openTerminal} from '../../support/terminal.mjs';
import {until} from '../../support/until.mjs';

const files = {
  'node_modules/.bin/terminals':
    '#!/bin/sh\nfor fd in 0 1 2; do [ -t $fd ] && found=$found$fd; done; echo "$1:$found" >>log',
  // It logs each signal, and takes a while to tidy up after Ctrl-C unless it is `deaf`.
  'child.cjs': `const fs = require('node:fs');
    const log = (line) => fs.appendFileSync('log', line + '\\n');
    process.on('SIGINT', () => { log('INT'); if (!process.argv[2]) setTimeout(() => (log('tidied'), process.exit(1)), 1000); });
    process.on('SIGTERM', () => { log('TERM'); process.exit(1); });
    fs.writeFileSync('pid', String(process.pid));
    setTimeout(() => {}, 100000);`,
};

/** A shell stays on the terminal, as a user's does: the end of the first process would hang up on the others. */
const UNDER_A_SHELL = ['sh', '-c', 'trap : INT; "$@"; echo "status $?"; read -r _', 'sh'];

function open(source, prefix = []) {
  const project = projectWith(source, files);
  return {project, ...openTerminal(project, [...prefix, ...TOOLING, 'script.js'])};
}

async function interrupt(source, prefix = []) {
  const {project, type, shows, ended} = open(source, [...UNDER_A_SHELL, ...prefix]);
  await appear(project, 'pid');
  type(KEYS.interrupt);
  await shows(/status \d+/);
  await until(() => !isAlive(project, 'pid'));
  type(KEYS.enter);
  return {screen: (await ended).screen.replace('^C', ''), log: project.read('log')};
}

test('a command has the real descriptors unless something can read or must change its output', async () => {
  const {project, ended} = open(`sh('terminals plain');
    function helper() { return sh('terminals helper'); }
    helper();
    retry(within({}, timeout('1h', sh('terminals scoped'))));
    try { sh('terminals unread-error'); } catch {}
    new (class { constructor() { sh('terminals blocking'); } })();
    sh.text('terminals text');
    const kept = sh('terminals read');
    try { sh('terminals caught'); } catch (error) { echo(error.stderr); }
    parallel({label: sh('terminals branch')});
    const copy = tee({file: 'copy'});
    sh('terminals copied');
    const forced = sh('terminals interactive', {interactive: true});
    copy.stop();
    sh('terminals again');
    secret('hush');
    sh('terminals masked');`);
  assert.equal((await ended).status, 0);
  const found = Object.fromEntries(
    project
      .read('log')
      .trim()
      .split('\n')
      .map((line) => line.split(':')),
  );
  // The caller of a constructor may catch, for all that the compiler knows.
  const expected = {
    plain: '012',
    helper: '012',
    scoped: '012',
    'unread-error': '012',
    blocking: '0',
    text: '02',
    read: '0',
  };
  assert.deepEqual(found, {
    ...expected,
    caught: '0',
    branch: '',
    copied: '0',
    interactive: '012',
    again: '012',
    masked: '0',
  });
});

test('a command can prompt on stdin, and on /dev/tty from anywhere', async () => {
  const {type, shows, ended} = open(`sh('printf "first? "; read -r word; echo "got $word"');
    const ask = (name) => sh.text\`printf '%s? ' \${name} >/dev/tty; read -r word </dev/tty; echo "$word"\`;
    const answers = [ask('read'), ...parallel(timeout('1h', ask('branch'))), new (class { word = ask('blocking'); })().word];
    echo(answers.join('+'));`);
  for (const [index, name] of ['first', 'read', 'branch', 'blocking'].entries()) {
    await shows(new RegExp(`${name}\\?`));
    type(`${index}${KEYS.enter}`);
  }
  assert.equal((await ended).screen, 'first? 0\ngot 0\nread? 1\nbranch? 2\nblocking? 3\n1+2+3');
});

describe('Ctrl-C', {concurrency: true}, () => {
  const TIDY = lines('INT', 'tidied');

  test('reaches a command once, and cleanup follows its end', async () => {
    const {screen, log} = await interrupt(`defer(sh('echo deferred >>log'));
      try { retry(sh('node child.cjs')); } catch { echo('caught'); } finally { sh('echo finally >>log'); }`);
    assert.deepEqual([screen, log], ['status 130', TIDY + lines('finally', 'deferred')]);
  });

  const PLACES = {
    'a branch': "parallel(sh.text('node child.cjs'), sleep('1h'));",
    'a job': "sh.start('node child.cjs'); sleep('1h');",
    'a blocking step': "new (class { constructor() { sh('node child.cjs'); } })();",
    'a script whose handler calls exit': "process.on('SIGINT', () => exit(130)); sh('node child.cjs');",
    'a script whose handler calls process.exit': "process.on('SIGINT', () => process.exit(130)); sh('node child.cjs');",
  };
  for (const [place, source] of Object.entries(PLACES)) {
    test(`leaves time to tidy up in ${place}`, async () => {
      assert.deepEqual(await interrupt(source), {screen: 'status 130', log: TIDY});
    });
  }

  test('is followed by TERM for a command that goes on', async () => {
    assert.deepEqual(await interrupt("sh('node child.cjs deaf');"), {screen: 'status 130', log: lines('INT', 'TERM')});
  });

  test('counts once when a parent passes it on, as npm does', async () => {
    const parent = `const child = require('child_process').spawn(process.argv[1], process.argv.slice(2), {stdio: 'inherit'});
      process.on('SIGINT', () => setTimeout(() => child.kill('SIGINT'), 20));`;
    const {log} = await interrupt("defer(sh('echo deferred >>log')); sh('node child.cjs');", ['node', '-e', parent]);
    assert.equal(log, TIDY + lines('deferred'));
  });
});

test('the failure report shows the command, its status, the line and the hidden output, in colour', async () => {
  const {ended} = open(
    "function build() {\n  sh('echo cause >&2; exit 7', {quiet: true});\n}\nprocess.stdout.write('half');\nbuild();\n",
  );
  const {status, screen, written} = await ended;
  assert.equal(status, 7);
  assert.equal(
    screen,
    `half
✖ Command failed with status 7: echo cause >&2; exit 7
    at build (script.js:2:3)
    at script.js:5:1

   1 │ function build() {
>  2 │   sh('echo cause >&2; exit 7', {quiet: true});
     │   ^
   3 │ }

  Its output:
  │ cause`,
  );
  assert.ok(written.includes('\x1b[31m✖'));
});

for (const [way, call] of [
  ['suspends', (command) => command],
  ['blocks', (command) => `new (class { constructor() { ${command}; } })()`],
]) {
  const script = (command) => `defer(sh('echo cleaned >>log'));
    ${call(`sh(${JSON.stringify(command)}, {interactive: true})`)}; sh('echo went on >>log');`;

  test(`a script that ${way} for an interactive command goes on if that survives Ctrl-C`, async () => {
    const command = "trap 'touch heard' INT; touch ready; until [ -e go ]; do sleep 0.05; done; true";
    const {project, type, ended} = open(script(command));
    await appear(project, 'ready');
    type(KEYS.interrupt);
    await appear(project, 'heard');
    project.write({go: ''});
    assert.equal((await ended).status, 0);
    assert.equal(project.read('log'), lines('went on', 'cleaned'));
  });

  test(`a script that ${way} for an interactive command ends in order if that dies of Ctrl-C`, async () => {
    const {screen, log} = await interrupt(script('stay pid'));
    assert.deepEqual([screen.trim(), log], ['status 130', lines('cleaned')]);
  });
}
