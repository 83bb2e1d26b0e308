/* eslint-disable no-control-regex */
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {NODE, Project, TOOLING} from '../../support/project.mjs';
import {KEYS, openTerminal} from '../../support/terminal.mjs';

/** Each of `turns` is what to wait for, and what to type then, and perhaps a file to make. */
async function converse(source, turns, options) {
  const project = new Project({'script.js': source});
  const terminal = openTerminal(project, [...TOOLING, 'script.js'], options);
  for (const [pattern, keys, file] of turns) {
    await terminal.shows(pattern);
    terminal.type(keys);
    if (file) project.write({[file]: ''});
  }
  return {...(await terminal.ended), project};
}

const ALL_FOUR = (options = ['', '', '', '']) => `writeJSON('answers', [
  ask('Name?', ${options[0]}), ask.confirm('Sure?', ${options[1]}),
  ask.select('Where?', ['dev', {value: 2, label: 'prod', hint: 'careful'}], ${options[2]}), ask.password('Key?', ${options[3]}),
]);`;
const turnsOf = (...keys) => [/Name\?/, /Sure\?/, /Where\?/, /Key\?/].map((pattern, index) => [pattern, keys[index]]);
const TYPED = turnsOf('Zoëx\x7f\r', 'y', `${KEYS.down}\r`, 'hunter2\r');
const COLOUR = /\x1b\[(3[0-7]|9[0-7])m/;
const SHOW_MODES = `sh('stty -a >modes');`;

function assertRestored({project, written}) {
  assert.match(project.read('modes'), /\sicanon\s.*\secho\s/s);
  assert.ok(written.lastIndexOf('\x1b[?25h') >= written.lastIndexOf('\x1b[?25l'), 'the cursor is hidden');
}

test('all four prompts take keys, hide the password, and give the terminal back', async () => {
  const run = await converse(ALL_FOUR() + SHOW_MODES, TYPED);
  assert.deepEqual(JSON.parse(run.project.read('answers')), ['Zoë', true, 2, 'hunter2']);
  assert.match(run.screen, /Name\?\n.*Zoë\n[^]*Yes\n[^]*prod\n/);
  assert.match(run.written, COLOUR);
  assert.doesNotMatch(run.written, /hunt/);
  assertRestored(run);
});

test('NO_COLOR takes the colours out of prompts', async () => {
  const {status, written} = await converse(ALL_FOUR(), TYPED, {env: {NO_COLOR: '1'}});
  assert.equal(status, 0);
  assert.doesNotMatch(written, COLOUR);
});

test('Enter takes the default, and without one a confirmation is no', async () => {
  const enter = turnsOf('\r', '\r', '\r', '\r');
  const given = await converse(ALL_FOUR([8080, true, 2, `'old'`].map((value) => `{default: ${value}}`)), enter);
  assert.deepEqual(JSON.parse(given.project.read('answers')), [8080, true, 2, 'old']);
  assert.match(given.screen, /Name\?\n.*8080\n/);
  assert.deepEqual(JSON.parse((await converse(ALL_FOUR(), enter)).project.read('answers')), ['', false, 'dev', '']);
});

test('a secret default is masked, although the prompt colours its first letter apart', async () => {
  const source = `writeFile('answer', ask('Token?', {default: secret('hunter2')}))`;
  const {written, project} = await converse(source, [[/Token/, KEYS.enter]]);
  assert.equal(project.read('answer'), 'hunter2');
  assert.doesNotMatch(written, /unter2/);
});

test('Ctrl-D is the end of input: the default, or an error', async () => {
  const turns = [/First/, /Second/].map((pattern) => [pattern, KEYS.endOfInput]);
  const run = await converse(
    `defer(() => {${SHOW_MODES}}); echo(ask('First?', {default: 'a'}) + '!'); ask.password('Second?');`,
    turns,
  );
  assert.equal(run.status, 1);
  assert.match(run.screen, /^a!$[^]*no answer to "Second\?", because stdin has ended/m);
  assertRestored(run);
});

test('Ctrl-C ends the run past any catch, cleans up, and stops jobs', async () => {
  const run = await converse(
    `sh.start('trap "touch stopped; exit" TERM; echo up; sleep 100 & wait').waitFor('up');
    defer(() => {${SHOW_MODES}});
    try { ask('Name?'); } catch { writeFile('caught', ''); }`,
    [[/Name/, KEYS.interrupt]],
  );
  assert.deepEqual([run.status, run.project.has('caught'), run.project.has('stopped')], [130, false, true]);
  assertRestored(run);
});

test("a handler of the script's own decides what Ctrl-C does", async () => {
  const {status, screen} = await converse(`process.on('SIGINT', () => echo('Not now')); echo('Hello', ask('Name?'));`, [
    [/Name/, KEYS.interrupt],
    [/Not now[^]*Name/, 'Ada\r'],
  ]);
  assert.equal(status, 0);
  assert.match(screen, /Hello Ada/);
});

test('the parent sees that Ctrl-C at a prompt was a death by SIGINT', async () => {
  const parent = `child_process.spawnSync(process.execPath, process.argv.slice(1), {stdio: 'inherit'}).signal`;
  const terminal = openTerminal(new Project(), [NODE, '-p', parent, TOOLING[1], '-e', `ask('Name?')`]);
  await terminal.shows(/Name\?/);
  terminal.type(KEYS.interrupt);
  assert.match((await terminal.ended).screen, /SIGINT$/);
});

test('a prompt goes on after Ctrl-Z and fg', async () => {
  const project = new Project({'script.js': `echo('Hello', ask('Name?'))`});
  const terminal = openTerminal(project, [
    'bash',
    '-c',
    'set -m; "$@"; echo Paused; fg',
    'bash',
    ...TOOLING,
    'script.js',
  ]);
  await terminal.shows(/Name\?/);
  terminal.type('\x1a');
  await terminal.shows(/Paused/);
  terminal.type('Ada');
  // Only the prompt draws this cursor, and it gets no keys until it has the terminal back.
  await terminal.shows(/Ada█/);
  terminal.type(KEYS.enter);
  await terminal.shows(/Hello Ada/);
  assert.equal((await terminal.ended).status, 0);
});

test('a cancelled prompt gives the terminal back', async () => {
  const run = await converse(
    `try { timeout(300, ask('Name?')); } catch (error) { echo(error.name); } ${SHOW_MODES}`,
    [],
  );
  assert.match(run.screen, /TimeoutError/);
  assertRestored(run);
});

test('a command between prompts gets what is typed, and a spinner makes way', async () => {
  const {screen} = await converse(
    `const a = spinner('Busy', ask('First?')); const b = sh.text('echo Middle >&2; read b; echo $b'); echo([a, b, ask('Last?')].join());`,
    [/First/, /Middle/, /Last/].map((pattern, index) => [pattern, `${index}\r`]),
  );
  assert.match(screen, /^0,1,2$/m);
  assert.equal(screen.match(/Busy/g).length, 1);
});

test('where nothing can be drawn, plain lines ask, and a password still never shows', async () => {
  const turns = turnsOf('Ada\r', 'y\r', 'prod\r', 'hunter2\r');
  const dumb = await converse(ALL_FOUR() + SHOW_MODES, turns, {env: {TERM: 'dumb'}});
  const blocking = await converse(`new (class { constructor() { ${ALL_FOUR()} } })(); ${SHOW_MODES}`, turns);
  for (const run of [dumb, blocking]) {
    assert.deepEqual(JSON.parse(run.project.read('answers')), ['Ada', true, 2, 'hunter2']);
    assert.equal(run.screen.replace(/ +$/, ''), '? Name? Ada\n? Sure? [y/n] y\n? Where? [dev/prod] prod\n? Key?');
    assertRestored(run);
  }
});

const TWO = `writeJSON('answers', [ask.confirm('Build?'), ask.confirm('Deploy?', {default: true})]);`;

test('y, yes and their Enter answer one question, however they arrive', async () => {
  const ways = [
    [
      [/Build/, 'y'],
      [/Yes$/, '\r'],
      [/Deploy/, 'n\r'],
    ],
    [
      [/Build/, 'yes\r'],
      [/Deploy/, 'no\r'],
    ],
    [[/Build/, 'y\rn\r']],
  ];
  for (const turns of ways)
    assert.deepEqual(JSON.parse((await converse(TWO, turns)).project.read('answers')), [true, false]);
});

test('an Enter that comes late, before the next question is shown, does not answer that', async () => {
  const {project} = await converse(
    `const build = ask.confirm('Build?'); echo('Working'); sh('until [ -e typed ]; do sleep 0.02; done');
    writeJSON('answers', [build, ask.confirm('Deploy?', {default: true})]);`,
    [
      [/Build/, 'y'],
      [/Working/, 'es\r'],
      [/^es$/m, '', 'typed'],
      [/Deploy/, 'n\r'],
    ],
  );
  assert.deepEqual(JSON.parse(project.read('answers')), [true, false]);
});

test('Ctrl-C just after a y still ends the run', async () => {
  const {status, project} = await converse(TWO, [[/Build/, `y${KEYS.interrupt}`]]);
  assert.deepEqual([status, project.has('answers')], [130, false]);
});

test('multiselect starts from the default, and gives the choices in their order', async () => {
  const {project} = await converse(
    `writeJSON('answers', [ask.multiselect('Which?', ['api', 'web', {value: 3, label: 'docs'}], {default: [3]}), ask.multiselect('More?', ['x'])]);`,
    [
      [/docs/, ' \r'],
      [/More/, '\r'],
    ],
  );
  assert.deepEqual(JSON.parse(project.read('answers')), [['api', 3], []]);
});

test('what a job prints meanwhile appears above the question, and stays', async () => {
  const {screen} = await converse(
    `sh('printf unfinished'); sh.start('until [ -e go ]; do sleep 0.02; done; seq 3; sleep 0.2; printf 4');
    echo(ask.select('Which?', ['a', 'b']));`,
    [
      [/Which/, '', 'go'],
      [/4\n[^]*Which/, KEYS.down],
      [/● b/, '\r'],
    ],
  );
  assert.match(screen, /^unfinished\n1\n2\n3\n4\n│\n.*Which\?\n.*b\nb$/);
});

test('a question goes to the terminal when stdin cannot hold the answer', async () => {
  const source = (options) => `writeFile('answer', ask('Name?', ${options}));`;
  const files = {'plain.js': source(''), 'default.js': source(`{default: 'nobody'}`)};
  const hook = {...files, 'hooks/pre-push': '#!/bin/sh\n"$@" default.js; true'};
  const ways = [
    [`"$@" <default.js`, 'Ada'],
    [`"$@" plain.js </dev/null 2>log`, 'Ada'],
    [`true | TERM=dumb "$@" plain.js`, 'Ada'],
    [`echo refs/heads/main | GIT_EXEC_PATH=/git hooks/pre-push "$@"`, 'Ada'],
    ...(process.platform === 'linux' ? [[`echo piped | GIT_EXEC_PATH=/git "$@" default.js`, 'piped']] : []),
    [`true | "$@" default.js`, 'nobody'],
  ];
  for (const [command, expected] of ways) {
    const project = new Project(hook);
    const terminal = openTerminal(project, ['sh', '-c', `${command}; stty -a >modes`, 'sh', ...TOOLING]);
    if (expected === 'Ada') await terminal.shows(/◆ +Name\?|Name\?\n\? Name\?/).then(() => terminal.type('Ada\r'));
    assertRestored({...(await terminal.ended), project});
    assert.equal(project.read('answer'), expected, command);
  }
});
