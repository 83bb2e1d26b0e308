import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript, TOOLING} from '../../support/project.mjs';

const CHOICES = `['dev', {value: 2, label: 'prod'}]`;
const WITH_DEFAULTS = `echo(JSON.stringify([
  ask('Name?', {default: 'Ada'}), ask.confirm('Sure?', {default: false}),
  ask.select('Where?', ${CHOICES}, {default: 2}), ask.password('Key?', {default: 'hunter2'}),
]));`;
const DEFAULTS = '["Ada",false,2,"hunter2"]\n';

test('off a terminal each question reads one line, and leaves the rest to commands', async () => {
  const {stdout, stderr} = await runScript(
    `echo(JSON.stringify([
      ask('Name?'), ask.confirm('Sure?'), ask.confirm('Really?'), ask.select('Where?', ${CHOICES}),
      sh.text('read line; echo $line'), ask.password('Key?'), ({get blocking() { return ask('Last?'); }}).blocking,
    ]));`,
    {input: '\uFEFF Zoë \\n\r\nYES\n n \nprod\nfor the command\nhunter2\nno newline'},
  );
  assert.deepEqual(JSON.parse(stdout), [' Zoë \\n', true, false, 2, 'for the command', 'hunter2', 'no newline']);
  assert.equal(stderr, '? Name?\n? Sure? [y/n]\n? Really? [y/n]\n? Where? [dev/prod]\n? Key?\n? Last?\n');
});

test('an empty line and the end of stdin give the default, and that of a password is not shown', async () => {
  for (const input of ['\n\n\n\n', '']) {
    const {stdout, stderr} = await runScript(WITH_DEFAULTS, {input});
    assert.equal(stdout, DEFAULTS);
    assert.match(stderr, /Name\? \(Ada\)\n.*\[y\/N\]\n/);
    assert.doesNotMatch(stderr, /hunter2/);
  }
});

test('with CI set nothing is read: it is the default or an error', async () => {
  const run = await runScript(`${WITH_DEFAULTS}\nask('More?');`, {input: null, env: {CI: 'true'}});
  assert.equal(run.stdout, DEFAULTS);
  assertFailed(run, 1, /no answer to "More\?", because CI is set/);
  assert.equal((await runScript(`echo(ask('Name?'))`, {input: 'read\n', env: {CI: 'false'}})).stdout, 'read\n');
});

test('an answer that means nothing, and none at all, are errors', async () => {
  const run = await runScript(
    `for (const put of [() => ask.confirm('A?'), () => ask.select('B?', ${CHOICES}), () => ask.select('C?', []),
        () => ask.select('D?', ['a'], {default: 'b'}), () => ask.confirm('E?', {default: 'no'})])
      try { put(); } catch (error) { echo(error.message); }
    ask('F?');`,
    {input: 'maybe\nmoon\n', detached: true},
  );
  assert.match(
    run.stdout,
    /yes or no, but is 'maybe'.*\n.*one of dev, prod.*\n.*not empty.*\n.*one of the choices.*\n.*true or false/,
  );
  assertFailed(run, 1, /"F\?", because stdin has ended/, /script\.js:4/);
});

test('branches take turns, so each answer goes to the question that was shown', async () => {
  const project = new Project({'script.js': `echo(parallel(ask('First?'), ask('Second?')).join())`});
  const run = project.start([...TOOLING, 'script.js'], {input: null});
  await run.shows(/First/);
  assert.doesNotMatch(run.stderr, /Second/);
  run.child.stdin.write('one\n');
  await run.shows(/Second/);
  run.child.stdin.write('two\n');
  assert.equal((await run.ended).stdout, 'one,two\n');
});

test('a timeout ends a question that nobody answers', async () => {
  assertFailed(await runScript(`timeout(50, ask('Anyone?'))`, {input: null}), 124);
});

test('multiselect reads one line with commas', async () => {
  const run = await runScript(
    `const put = (options) => echo(JSON.stringify(ask.multiselect('Which?', ${CHOICES}, options)));
    put(); put(); put({default: [2]});
    try { put({default: 'dev'}); } catch (error) { echo(error.message); }
    put();`,
    {input: ' prod,dev, dev \n\n\ndev, moon\n'},
  );
  assert.match(run.stdout, /^\["dev",2\]\n\[\]\n\[2\]\n.*an array of the choices/);
  assertFailed(run, 1, /Which\? \[dev, prod\]/, /some of dev, prod.*'moon'/);
});

test('what git gives a hook is never taken for an answer', async () => {
  const project = new Project({'hooks/pre-push': `echo(ask('Name?', {default: 'nobody'})); ask.confirm('Push?');`});
  const run = await project.tooling(['hooks/pre-push'], {
    input: 'yes\nyes\n',
    env: {GIT_EXEC_PATH: '/git'},
    detached: true,
  });
  assert.equal(run.stdout, 'nobody\n');
  assertFailed(run, 1, /"Push\?", because stdin is that of git's hook/);
});
