import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const {seed, below, pick} = seeded();
const some = (most, choices) => Array.from({length: below(most + 1)}, () => pick(choices)).join('');

/** What each text gives, loaded with variables of its own: an object, or the message of its error. */
async function load(texts, options = {}, env = {}) {
  const run = await runScript(
    `for (let index = 0; index < ${texts.length}; index++) {
      try { echo(JSON.stringify(within({env: {}}, loadEnv(String(index), ${JSON.stringify(options)})))); }
      catch (error) { echo(JSON.stringify(error.name + ' ' + error.message.replace(pwd() + '/', ''))); }
    }`,
    {files: {...texts}, env},
  );
  assert.equal(run.status, 0, run.stderr);
  return run.stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

test('backslashes mean what they do in dotenv, except before a double quote', async () => {
  const text = String.raw`A="C:\tools\bin"
B="\\files\team"
C="one\ntwo\r"
D='one\ntwo'
E="C:\dir\"
F="say \"x\"" # why
G=a\nb`;
  const expected = {
    A: 'C:\\tools\\bin',
    B: '\\\\files\\team',
    C: 'one\ntwo\r',
    D: 'one\\ntwo',
    E: 'C:\\dir\\',
    F: 'say "x"',
    G: 'a\\nb',
  };
  assert.deepEqual(await load([text]), [expected]);
});

test('any value that is written in any form reads back', async () => {
  const cases = Array.from({length: 200}, () => {
    const entries = Array.from({length: 1 + below(4)}, (_, index) => {
      const quote = pick(['', '"', "'", '`']);
      const inner = some(6, [
        ...'a=$é\u2028',
        '\\t',
        'x#',
        ...(quote ? [' ', '\n', ' #', ...'"\'`'.replace(quote, '')] : ['x y', 'x"']),
      ]);
      const value = quote ? inner : inner.trim();
      const before = pick(['', '\n', '# "note\n', 'export ', '  ']);
      return [
        `V${index}`,
        value,
        `${before}V${index}${pick(['=', ' ='])}${quote}${value}${quote}${pick(['', ' ', " # it's"])}`,
      ];
    });
    return {
      text: entries.map(([, , line]) => line).join(pick(['\n', '\r\n', '\r'])),
      value: Object.fromEntries(entries),
    };
  });
  const results = await load(cases.map(({text}) => text));
  cases.forEach(({text, value}, index) => assert.deepEqual({seed, text, value: results[index]}, {seed, text, value}));
});

test('random or very long input gives variables or a located error', async () => {
  const pieces = [...'"\'`\\#= \t\n\n$}{é\0', 'A=', 'A=', '\nB=', 'export ', '${', '${A:-', '$A', '\r'];
  const long = [' ', '#\n', '\\"', '${A:-', ' #', '\nA="\\"', 'x'].flatMap((piece) =>
    ['', 'A=', 'A="'].map((start) => start + piece.repeat(100_000)),
  );
  const texts = [...Array.from({length: 400}, () => `A=${some(12, pieces)}`), ...long];
  const results = await load(texts, {expand: true});
  results.forEach((result, index) => {
    if (typeof result === 'string') assert.match(result, new RegExp(`^SyntaxError ${index}:\\d+:`), `seed ${seed}`);
    else assert.ok(Object.values(result).every((value) => typeof value === 'string'));
  });
  assert.ok(results.filter((result) => typeof result === 'object').length > 50);
});

test('expand fills in variables as a shell does', async () => {
  const env = {SET: 'outer', EMPTY: ''};
  const word = (depth) =>
    Array.from({length: 1 + below(3)}, () => {
      const name = pick(['SET', 'EMPTY', 'UNSET', 'OWN']);
      const forms = ['/x', '\\$', `$${name}.`, `\${${name}}`];
      return depth > 0 && below(2) ? `\${${name}${pick([':-', '-', ':+', '+'])}${word(depth - 1)}}` : pick(forms);
    }).join('');
  const texts = Array.from({length: 100}, () => `OWN=own\nV="${word(2)}"\n`);
  const input = texts.map((text) => `${text}printf '%s\\n' "$V"\n`).join('');
  const expected = spawnSync('sh', {input, encoding: 'utf8', env: {...process.env, ...env}}).stdout.split('\n');
  (await load(texts, {expand: true}, env)).forEach(({V}, index) => assert.equal(V, expected[index], texts[index]));
});

test('expand sees the value that wins, leaves single quotes, and speaks up about what is unset', async () => {
  const text = "A=file\nB=$A\nC='$A'\n";
  assert.deepEqual(await load([text], {expand: true}, {A: 'set'}), [{A: 'file', B: 'set', C: '$A'}]);
  assert.deepEqual(await load([text], {expand: true, override: true}, {A: 'set'}), [{A: 'file', B: 'file', C: '$A'}]);
  assert.deepEqual(await load([text]), [{A: 'file', B: '$A', C: '$A'}]);
  const run = await runScript(`loadEnv('.env', {expand: true})`, {
    files: {'.env': 'A=${NONE}\nB=pa$word\nC=${NONE:?Ask Sam.}'},
  });
  assertFailed(
    run,
    1,
    /\.env:1:3: A uses NONE/,
    /\.env:2:3: B uses a variable/,
    /\.env:3:3: .*NONE is not set\. Ask Sam\./,
  );
  assert.doesNotMatch(run.stderr, /word/);
});

test('override replaces, and optional passes over only a missing file', async () => {
  const run = await runScript(
    `loadEnv(); echo(env.A); loadEnv('.env', {override: true}); echo(env.A, loadEnv('none', {optional: true})); loadEnv('.', {optional: true});`,
    {files: {'.env': 'A=file'}, env: {A: 'set'}},
  );
  assert.equal(run.stdout, 'set\nfile {}\n');
  assertFailed(run, 1, /EISDIR/);
  assertFailed(await runScript(`loadEnv({override: true})`), 1, /the file comes first/);
});

const FILES = {live: 'DB=live', test: 'DB=scratch'};

test('a value from another task or branch that stands in the way is named, but not shown', async () => {
  for (const setter of [`loadEnv('live')`, `() => { env.DB = 'live'; }`]) {
    const run = await runScript(`task('deploy', ${setter});\ntask('test', loadEnv('test'));`, {
      files: FILES,
      args: ['deploy', 'test'],
    });
    assert.match(run.stderr, /script\.js:2.*DB that the task deploy has set.*within\(\{env/);
    assert.doesNotMatch(run.stderr, /live|scratch|This branch/);
  }
  assert.match(
    (await runScript(`parallel.map(['live', 'test'], loadEnv)`, {files: FILES})).stderr,
    /DB that another branch/,
  );
});

test('a branch that changes shared variables is told so', async () => {
  for (const change of [
    `env.DB = name`,
    `delete env.DB`,
    `within({cwd: '.'}, Object.assign(env, {DB: name}))`,
    `loadEnv(name, {override: true})`,
  ]) {
    const run = await runScript(`parallel.map(['live', 'test'], (name) => { ${change}; })`, {
      files: FILES,
      env: {DB: ''},
    });
    assert.match(run.stderr, /^.*script\.js:1.*This branch changes DB.*within\(\{env.*\n$/);
  }
});

test('variables of its own, and files layered by one task, get no warning', async () => {
  const source = `parallel.map(['live', 'test'], (name) => within({env: {}}, () => { env.A = name; loadEnv(name); }));
    parallel.map([1, 2], (n) => { env.N = n; }, {concurrency: 1});
    task('own', {env: {}}, () => { loadEnv('test'); env.B = 1; });
    task('default', {needs: 'own'}, () => { loadEnv('live'); stage('next', loadEnv('test')); echo(env.DB, env.A, env.B); });`;
  const run = await runScript(source, {files: FILES});
  assert.doesNotMatch(run.stderr, /Warning/);
  assertPrinted({...run, stderr: ''}, 'live undefined undefined\n');
});
