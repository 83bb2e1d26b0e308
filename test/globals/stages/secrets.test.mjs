import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

/** However a secret is quoted, wrapped or cut, these parts of it would still be found. */
const PARTS = /Qz7k|Wv3p|Jx9m/;
const SECRETS = {
  plain: 'Qz7kWv3pJx9m',
  'full of quotes': `Qz7k'"\`$ \\Wv3p%é&Jx9m`,
  'of several lines': '-----Qz7k-----\r\n  Wv3p+/=\n}\nJx9m\n',
};

const LEAKY = `
  const token = secret(env.TOKEN);
  tee({file: 'log'});
  echo(token, {token}, [[token]], new Error(token), JSON.stringify({token}), encodeURIComponent(token));
  console.error('%o', token);
  process.emitWarning(token);
  for (const character of token) process.stdout.write(character);
  writeFile(1, token); write(2, token); appendFile('/dev/stdout', token);
  shell.echo(token); shell.exec('printenv TOKEN');
  sh.x = true;
  sh\`echo \${token} "in \${token}" 'in \${token}' >/dev/stderr\`;
  sh(['echo', token]);
  sh('printf %s "\${TOKEN:0:2}"; sleep 0.05; printf %s "\${TOKEN:2}"');
  ({get blocking() { sh('printenv TOKEN'); }}).blocking;
  sh.start('printenv TOKEN').wait();
  parallel({output: 'group'}, {[token]: sh('printenv TOKEN'), other: echo(token)});
  spinner(token, ask(token, {default: token}));
  task('default', stage(token, parallel({failFast: false},
    sh.with({quiet: true})\`echo \${token}; : \${'x'.repeat(1975)} \${token}; false\`,
    sh.json('printenv TOKEN'),
    readFile(token),
    sleep(token),
    () => { throw {token}; },
  )));
`;

for (const [kind, TOKEN] of Object.entries(SECRETS)) {
  test(`a secret ${kind} is in no byte that the run writes`, async () => {
    const project = new Project({'script.js': LEAKY});
    const ways = [
      [['--verbose', '--trace', 'trace.json'], {GITHUB_ACTIONS: 'true'}],
      [['--dry-run'], {GITLAB_CI: 'true', FORCE_COLOR: '1'}],
    ];
    for (const [flags, env] of ways) {
      const run = await project.tooling([...flags, 'script.js'], {env: {TOKEN, ...env}});
      assert.match(run.stderr, /Summary[^]*of 5 branches failed/);
      assert.match(run.stdout, /\*\*\*/);
      assert.doesNotMatch(run.stdout + run.stderr, PARTS);
    }
    assert.deepEqual(fs.readdirSync(project.dir).sort(), ['log', 'script.js', 'trace.json']);
    for (const file of ['log', 'trace.json']) {
      assert.match(project.read(file), /\*\*\*/);
      assert.doesNotMatch(project.read(file), PARTS);
    }
  });
}

test('however writes are split, the output is that of one write', async () => {
  const {below, pick} = seeded();
  const secrets = ['abab', 'babc', 'é🚀'];
  const texts = Array.from({length: 300}, () =>
    Array.from({length: 12}, () => pick([...'abc é', 'ab', ...secrets])).join(''),
  );
  const cuts = texts.map(() => 1 + below(5));
  const {stdout} = await runScript(`
    ${JSON.stringify(secrets)}.forEach(secret);
    ${JSON.stringify(texts)}.forEach((text, index) => {
      const [bytes, size] = [Buffer.from(text + '\\n'), ${JSON.stringify(cuts)}[index]];
      process.stdout.write(bytes);
      for (let at = 0; at < bytes.length; at += size) process.stdout.write(bytes.subarray(at, at + size));
    });
  `);
  const lines = stdout.split('\n');
  texts.forEach((text, index) => {
    const [whole, split] = lines.slice(2 * index);
    assert.equal(split, whole);
    assert.match(text, new RegExp(`^${whole.replaceAll('***', '.+')}$`));
    assert.ok(!secrets.some((secret) => whole.includes(secret)), whole);
  });
});

test('values stay whole, and output that only starts like a secret is not lost', async () => {
  const run = await runScript(`
    const token = secret('hunter2');
    writeFile('kept', sh\`echo \${token}\`);
    echo(secret(undefined), secret(''), secret(4711) + 1);
    process.stdout.write('hunt');
    process.exit(0);
  `);
  assertPrinted(run, '***\nundefined  4712\nhunt');
  assert.equal(run.project.read('kept'), 'hunter2\n');
});

test('output that is not UTF-8 passes unharmed', async () => {
  const {project} = await runScript(`secret('hunter2'); tee({file: 'log'}); sh("printf '\\\\377hunter2\\\\303'");`);
  assert.equal(fs.readFileSync(project.path('log'), 'latin1'), '\xff***\xc3');
});

test('the code frame hides a secret in the source, and a wrong value is not shown', async () => {
  const run = await runScript(`secret('hunter2'); secret({key: env.KEY});`, {env: {KEY: 'Qz7k'}});
  assertFailed(run, 1, /its type is object/, /secret\('\*\*\*'\)/);
  assert.doesNotMatch(run.stderr, /hunter2|Qz7k/);
});
