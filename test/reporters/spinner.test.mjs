/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript, TOOLING} from '../support/project.mjs';
import {KEYS, openTerminal} from '../support/terminal.mjs';

const UNTIL_TOLD = `sh('until [ -e go ]; do sleep 0.02; done')`;
const FRAME = '[⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏]';
const withoutTimes = (text) => text.replace(/ \([\d.]+m?s\)/g, '');

function onTerminal(source, options) {
  const project = new Project({'script.js': source});
  return {...openTerminal(project, [...TOOLING, 'script.js'], options), go: () => project.write({go: ''})};
}

test('off a terminal a spinner is plain lines on stderr, and gives the value or the error', async () => {
  const run = await runScript(`echo(spinner('Fetching', sh.text('echo 7')));\nspinner('Two\\nlines', sh('exit 3'));`);
  assert.equal(run.stdout, '7\n');
  assertFailed(run, 3, /script\.js:2/);
  assert.match(withoutTimes(run.stderr), /^… Fetching\n✔ Fetching\n… Two\\nlines\n✖ Two\\nlines failed\n/);
  assert.doesNotMatch(run.stderr, /[\x1b\r]/);
});

test('on a terminal it turns below the output, and leaves one line', async () => {
  const terminal = onTerminal(
    `spinner('Building', () => { echo('from script'); sh('echo from command'); ${UNTIL_TOLD}; });`,
  );
  const [, first] = await terminal.shows(new RegExp(`^from script\nfrom command\n+(${FRAME}) Building .*$`));
  await terminal.shows(new RegExp(`\n(?!${first})${FRAME} Building .*$`));
  terminal.go();
  const {screen, written} = await terminal.ended;
  assert.equal(withoutTimes(screen), 'from script\nfrom command\n✔ Building');
  assert.match(written, /\x1b\[3\dm/);
});

test('spinners of branches have rows that never wrap, and NO_COLOR is honoured', async () => {
  const source = `parallel(spinner('One', ${UNTIL_TOLD}), spinner('${'漢'.repeat(30)}', ${UNTIL_TOLD}))`;
  const terminal = onTerminal(source, {columns: 40, env: {NO_COLOR: '1'}});
  await terminal.shows(new RegExp(`^\n+${FRAME} One .*\n${FRAME} 漢+… .*$`));
  terminal.go();
  const {screen, written} = await terminal.ended;
  assert.doesNotMatch(screen, new RegExp(FRAME));
  assert.doesNotMatch(written, /\x1b\[[1-9]\d*m/);
});

test('an unfinished line of output is not drawn over', async () => {
  const terminal = onTerminal(`spinner('Busy', () => { process.stdout.write('50%'); sleep(200); echo(' done'); })`);
  assert.equal(withoutTimes((await terminal.ended).screen), '50% done\n✔ Busy');
});

test('Ctrl-C and process.exit leave no spinner behind', async () => {
  const interrupted = onTerminal(`spinner('Busy', sleep('1m'))`);
  await interrupted.shows(/Busy/);
  interrupted.type(KEYS.interrupt);
  const {status, screen} = await interrupted.ended;
  assert.deepEqual([status, withoutTimes(screen)], [130, '^C\n■ Busy cancelled']);
  assert.equal((await onTerminal(`spinner('Busy', process.exit(0))`).ended).screen, '');
});

test('a dumb terminal gets the plain lines', async () => {
  const {written} = await onTerminal(`spinner('Busy', sleep(1))`, {env: {TERM: 'dumb'}}).ended;
  assert.equal(withoutTimes(written), '… Busy\r\n✔ Busy\r\n');
});

test('chalk colours on a terminal, unless NO_COLOR is set', async () => {
  const written = async (env) => (await onTerminal(`echo(chalk.red('x'))`, {env}).ended).written;
  assert.equal(await written({}), '\x1b[31mx\x1b[39m\r\n');
  assert.equal(await written({NO_COLOR: '1'}), 'x\r\n');
});
