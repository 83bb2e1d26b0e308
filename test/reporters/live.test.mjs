/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {appear, projectWith} from '../support/processes.mjs';
import {TOOLING} from '../support/project.mjs';
import {KEYS, openTerminal} from '../support/terminal.mjs';
import {until} from '../support/until.mjs';

const ROW = /^[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏] /m;
const numbers = (count, prefix = '') => Array.from({length: count}, (_, index) => `${prefix}${index + 1}\n`).join('');

/** `shell` runs the script as "$@". */
function watch(source, {shell = 'exec "$@"', files, ...options} = {}) {
  const project = projectWith(source, files);
  const terminal = openTerminal(project, ['bash', '-c', shell, 'bash', ...TOOLING, 'script.js'], {
    rows: 15,
    ...options,
  });
  /** The rows at the foot of the screen, without their spinners and times. */
  const rows = async () =>
    (await terminal.screen())
      .split('\n')
      .filter((line) => ROW.test(line) || /^ {2}… and/.test(line))
      .map((line) => line.slice(2).replace(/ +[\d.]+s/, ' T'));
  async function hasRows(expected) {
    let last;
    await until(
      async () => String((last = await rows())) === String(expected),
      () => `${expected}, not ${last}`,
    );
  }
  return {...terminal, project, rows, hasRows, make: (name) => project.write({[name]: ''})};
}

/** All of the screen scrolls, nothing of the rows is left, and long lines wrap. */
async function assertUsable({display, screen}) {
  assert.doesNotMatch(await screen(), ROW);
  await new Promise((resolve) => display.write('\r\n'.repeat(display.rows), resolve));
  assert.deepEqual([display.buffer.active.cursorY, display.modes.wraparoundMode], [display.rows - 1, true]);
}

test('rows show what is running, each with its latest line, and output stays in the scrollback', async () => {
  const view = watch(`stage('Test', parallel({
    api: sh('seq 100; after go'),
    website: () => { echo('soon'); stage('Inner', retry(sh\`test \${ITERATION} = 1 && after go\`)); },
    idle: sh('after go'),
  }));`);
  await view.hasRows([
    'Test T',
    '  api T  100',
    '  website T  soon',
    '    Inner T  attempt 2 of 3 · $ test 1 …',
    '  idle T  $ after go',
  ]);
  view.make('go');
  const {screen} = await view.ended;
  assert.equal(screen.match(/^\[api\].*\n/gm).join(''), numbers(100, '[api]     '));
  await assertUsable(view);
});

test('a task has one row, and none while it waits for its needs', async () => {
  const view = watch(`task('build', sh('after go')); task('test', {needs: 'build'}, 0); task('lint', sh('after go'));
    task('default', {needs: ['test', 'lint']});`);
  await view.hasRows(['build T  $ after go', 'lint T  $ after go']);
  view.make('go');
  await view.ended;
});

test('a line that is redrawn shows live, and the log keeps its last state', async () => {
  const view = watch(
    String.raw`parallel({get: sh('printf "10%%\r"; after more; printf "\\033[2K\\033[1G50%%"; after go; printf "\r100%%\n"')});`,
  );
  await view.hasRows(['get T  10%']);
  view.make('more');
  await view.hasRows(['get T  50%']);
  view.make('go');
  assert.equal((await view.ended).screen, '[get] 100%');
});

test('in a narrow window wide characters are cut, and branches that do not fit are counted', async () => {
  const view = watch(
    `parallel(Object.fromEntries([...Array(30).keys()].map((n) => ['漢字'.repeat(9) + n, () => sh('after go')])));`,
    {columns: 24, rows: 9},
  );
  await view.hasRows([...Array(2).fill('漢字漢字漢字… T'), '… and 28 more']);
  view.make('go');
  assert.equal((await view.ended).screen, '');
});

test('names and output are only text in a row, and a secret or the start of one is not shown', async () => {
  const view = watch(String.raw`secret('hunter2');
    spinner('a\x1b[2J\x9b2Jb', parallel({out: sh('printf "\\033]0;title\\007\\033[5A\\033[31mred\\ttab\\010 hunter2 hunt"; after go')}));`);
  await view.hasRows([String.raw`a\u001b[2J\u009b2Jb T`, String.raw`out T  red tab\b ***`]);
  view.type(KEYS.interrupt);
  await view.ended;
});

test('after a resize the rows are laid out anew, and none is left behind', async () => {
  const view = watch(`echo('kept'); parallel({one: sh('after ${'./'.repeat(40)}go; seq 30'), two: sh('after go')});`, {
    shell: 'tty >device; exec "$@"',
  });
  await view.shows(/one .*[./]{50}/);
  for (const [columns, rows] of [
    [30, 8],
    [60, 30],
  ]) {
    view.resize(view.project.read('device').trim(), columns, rows);
    await view.shows(new RegExp(`^kept\n+(?=.{${columns - 1}}\n). one .*…\n. two .*$`));
    assert.match(
      view.display.buffer.active.getLine(view.display.buffer.active.baseY + rows - 1).translateToString(),
      /two/,
    );
  }
  view.make('go');
  assert.equal((await view.ended).screen, `kept\n${numbers(30, '[one] ')}`.trimEnd());
});

test('a password prompt on /dev/tty is never erased, and neither is what comes before it', async () => {
  const view = watch(String.raw`parallel({
    sudo: sh('after shown; exec <>/dev/tty; seq 20 >&0; stty -echo; printf "Password: " >&0; read word; stty echo; echo >&0; echo got $word'),
  });`);
  await view.shows(ROW);
  view.make('shown');
  const [, time] = await view.shows(/Password:\n+. sudo +(\S+)/);
  await view.shows(new RegExp(`Password:\n+. sudo +(?!${time})\\d`));
  view.type('word\r');
  assert.equal((await view.ended).screen, `${numbers(20)}Password:\n[sudo] got word`);
});

test('a command in a stage keeps the real terminal, and the row stays below what it writes', async () => {
  const view = watch(
    `stage('Build', sh('[ -t 0 -a -t 1 -a -t 2 ] && after more && seq 40 && printf half && after go'));`,
  );
  await view.shows(ROW);
  view.make('more');
  await view.shows(/half\n+. Build/);
  view.make('go');
  assert.ok((await view.ended).screen.startsWith(`▶ Build\n${numbers(40)}half\n✔ Build`));
});

test('the rows leave the screen to an interactive command, and to one that reads keys', async () => {
  for (const command of [`sh('sleep 0.9', {interactive: true})`, `sh('stty -icanon; sleep 1.2; stty icanon')`]) {
    const view = watch(
      `stage('Edit', () => { spinner('First', sh('after go')); echo('from'); ${command}; echo('until'); });`,
    );
    await view.shows(/First/);
    view.make('go');
    const [, meanwhile] = /from([^]*)until/.exec((await view.ended).written);
    assert.doesNotMatch(meanwhile, /Edit|\x1b\[1;\d+r/);
  }
});

test('of two runners on one terminal, one draws', async () => {
  const view = watch(`stage('Outer', sh(${JSON.stringify([...TOOLING, 'inner.js'])}));`, {
    files: {'inner.js': `stage('Inner', () => { sleep(1200); echo('from'); sleep(500); echo('until'); });`},
  });
  const [, meanwhile] = /from([^]*)until/.exec((await view.ended).written);
  assert.equal(new Set(meanwhile.match(/Inner|Outer/g)).size, 1);
  await assertUsable(view);
});

const WAITING = `parallel({one: sh('after go'), two: sh('after go')});`;

test('Ctrl-C and SIGKILL leave the terminal as it was', async () => {
  const ends = [
    (view) => view.type(KEYS.interrupt),
    (view) => process.kill(Number(view.project.read('pid')), 'SIGKILL'),
  ];
  for (const end of ends) {
    const view = watch(`writeFile('pid', String(process.pid)); ${WAITING}`, {
      shell: 'trap : INT; "$@"; touch ended; read',
    });
    await view.shows(/two/);
    end(view);
    await appear(view.project, 'ended');
    await view.hasRows([]);
    await assertUsable(view);
    view.type(KEYS.enter);
    await view.ended;
  }
});

test('Ctrl-Z gives the terminal back, a run in the background draws nothing, and fg brings the rows back', async () => {
  const view = watch(WAITING, {shell: 'set -m; "$@"; echo Paused; read; bg; sleep 0.8; echo Behind; read; fg'});
  await view.shows(/two/);
  view.type(KEYS.suspend);
  await view.shows(/Paused/);
  await view.hasRows([]);
  await assertUsable(view);
  view.type(KEYS.enter);
  await view.shows(/Behind/);
  assert.deepEqual(await view.rows(), []);
  view.type(KEYS.enter);
  await view.hasRows(['one T  $ after go', 'two T  $ after go']);
  view.make('go');
  assert.equal((await view.ended).status, 0);
  await assertUsable(view);
});

test('a terminal that does not tell its size gets rows too, and loses no line', async () => {
  const view = watch(`parallel({one: sh('seq 50; after more; seq 51 100; after go')});`, {columns: 0, rows: 0});
  await view.hasRows(['one T  50']);
  view.make('more');
  await view.hasRows(['one T  100']);
  view.make('go');
  assert.equal((await view.ended).screen, numbers(100, '[one] ').trimEnd());
});

test('a dumb terminal gets plain lines, and that of a CI service no rows', async () => {
  const source = `parallel({a: () => { sleep(400); echo(1); }, long: 0});`;
  assert.equal((await watch(source, {env: {TERM: 'dumb'}}).ended).written, '[a] 1\r\n');
  assert.equal((await watch(source, {env: {CI: 'true'}}).ended).written, '\x1b[36m[a]\x1b[0m    1\r\n');
});

test('a command that begins to read keys late gets the whole screen too, and no row is left behind', async () => {
  const view = watch(`stage('Edit', sh('after more; stty -icanon; after go; stty icanon'));`);
  let written = '';
  view.run.child.stdout.on('data', (text) => (written += text));
  await view.shows(ROW);
  view.make('more');
  await until(() => written.endsWith('\x1b[r\x1b8'));
  view.make('go');
  await view.ended;
  await assertUsable(view);
});
