import assert from 'node:assert/strict';
import {test} from 'node:test';
import {SAVED_AS} from '../../support/encodings.mjs';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const VALUE = {name: 'Zoë 🚀', text: 'one\ntwo\n'};
const CLEAN = {
  readJSON: `${JSON.stringify(VALUE, null, 2)}\n`,
  readYAML: 'name: Zoë 🚀\ntext: |\n  one\n  two\n',
  readTOML: 'name = "Zoë 🚀"\ntext = """\none\ntwo\n"""\n',
  loadEnv: 'name=Zoë 🚀\ntext="one\ntwo\n"\n',
};

/** Reads each file with the step that its name starts with, and gives the values or the messages. */
async function readAll(files) {
  const run = await runScript(
    `const readers = {readJSON, readYAML, readTOML, loadEnv};
    for (const file of argv) {
      try { echo(JSON.stringify(readers[file.split('.')[0]](file))); }
      catch (error) { echo(JSON.stringify(error.message.replace(pwd() + '/', ''))); }
    }`,
    {files, args: Object.keys(files)},
  );
  assert.deepEqual([run.status, run.stderr], [0, '']);
  return run.stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}

test('a byte-order mark, UTF-16 and CRLF read as the clean file does', async () => {
  const files = Object.entries(CLEAN).flatMap(([step, text]) =>
    Object.entries(SAVED_AS).map(([name, save]) => [`${step}.${name}`, save(text)]),
  );
  assert.deepEqual(
    await readAll(Object.fromEntries(files)),
    files.map(() => VALUE),
  );
});

test('a malformed file names file, line and cause', async () => {
  const cases = [
    ['readJSON.comma', '{\n  "a": 1,\n}', /:3:1: .*expected a name in double quotes/],
    ['readJSON.comment', '[\n// no\n]', /:2:1: .*expected a value/],
    ['readJSON.cut', '{\n"a": [1,\n\n', /:2:9: .*the end of the text/],
    ['readJSON.empty', '', /:1:1: .*the end of the text/],
    ['readJSON.twice', '{}\n{}', /:2:1: .*nothing more/],
    ['readJSON.deep', '['.repeat(100_000), /:1:100001: /],
    ['readJSON.wide', SAVED_AS.utf16le('{\n\n"a" 1}'), /:3:5: .*expected ":"/],
    ['readJSON.latin1', Buffer.from('{\n"a": "é"}', 'latin1'), /:2: .*Save it as UTF-8/],
    ['readJSON.half', SAVED_AS.utf16le('{\n}').subarray(0, -1), /:2: .*damaged UTF-16/],
    ['readJSON.utf32', Buffer.from([0xff, 0xfe, 0, 0, 0x31, 0, 0, 0]), /:1: .*UTF-32/],
    ['readYAML.repeat', 'a: 1\nb: 2\na: 3\n', /:3:1: .*unique/],
    ['readYAML.tab', 'a:\n\tb: 1\n', /:2:1: .*Tabs/],
    ['readYAML.alias', 'a: 1\nb: *none\n', /:2:4: .*no anchor &none/],
    ['readYAML.several', 'a: 1\n---\nb: 2\n', /:2:1: .*all: true.*parseAllDocuments/],
    ['readYAML.merge', 'a:\n  <<: 1\n', /:2:3: Not valid YAML: Merge/],
    ['readTOML.value', 'a = 1\nb = \n', /:2:5: Not valid TOML/],
    ['readTOML.repeat', 'a = 1\n\na = 2\n', /:3:1: Not valid TOML/],
    ['loadEnv.words', 'A=1\njust words\n', /:2:1: Expected NAME=value/],
    ['loadEnv.quote', 'A=1\nB="open\nC=3\n', /:2:3: .*B.*closing quote/],
  ];
  const messages = await readAll(Object.fromEntries(cases));
  cases.forEach(([file, , pattern], index) => assert.match(messages[index], new RegExp(`^${file}${pattern.source}`)));
});

test('damage to JSON is never placed before the line that holds it', async () => {
  const {below, pick} = seeded();
  const clean = JSON.stringify({a: [1, -2.5e30, true, null, {}], 'b"': {c: ['\u0001é\\', []]}}, null, 1);
  const cases = Array.from({length: 300}, (_, index) => {
    const at = below(clean.length);
    const text = clean.slice(0, at) + pick([...'{}[],:"\\x0-', '']) + clean.slice(at + 1);
    return [`readJSON.${index}`, text, clean.slice(0, at).trimEnd().split('\n').length];
  });
  const results = await readAll(Object.fromEntries(cases));
  cases.forEach(([, text, line], index) => {
    const [, named] = /^readJSON\.\d+:(\d+):\d+: Not valid JSON/.exec(String(results[index])) ?? [];
    if (!named) return assert.deepEqual(results[index], JSON.parse(text));
    assert.throws(() => JSON.parse(text));
    assert.ok(named >= line && named <= text.split('\n').length, `${results[index]}\n${text}`);
  });
});

test('YAML merges keys, a lone CR ends a line, and an empty file is null', async () => {
  const files = {
    'readYAML.merge': 'a: &a {x: 1}\nb:\n  <<: *a\n  y: no\n',
    'readYAML.cr': '- a\r- b\r',
    'readYAML.empty': '',
  };
  assert.deepEqual(await readAll(files), [{a: {x: 1}, b: {x: 1, y: 'no'}}, ['a', 'b'], null]);
});

test('the report tells apart files of one name in different scopes, and quotes none of the text', async () => {
  const files = {'api/package.json': '{}', 'web/package.json': '{\n"token": hunter2}'};
  const run = await runScript(`for (const cwd of ['api', 'web']) within({cwd}, readJSON('package.json'));`, {files});
  assertFailed(run, 1, / web\/package\.json:2:10: /, /script\.js:1/);
  assert.doesNotMatch(run.stderr, /hunter2/);
});

test('the libraries are there without an import', async () => {
  const run = await runScript(`echo(YAML.stringify(TOML.parse('a = 1')).trim(), path.join('a', 'b'), os.EOL.length)`);
  assertPrinted(run, 'a: 1 a/b 1\n');
});

test('comments and final commas are read where they are customary or asked for, and the error names the option', async () => {
  const text = '// Why.\n{"url": "http://a/*b*/", /* c */ "list": [1,],}';
  const names = ['a.jsonc', 'tsconfig.build.json', '.vscode/tasks.json', '.devcontainer/x/devcontainer.json'];
  const run = await runScript(
    `for (const value of [...argv.map(readJSON), readJSON('a.json', {comments: true})]) echo(JSON.stringify(value));
    for (const file of ['broken.jsonc', 'broken.json', 'a.json'])
      try { readJSON(file); } catch (error) { echo(error.message.replace(pwd(), '')); }`,
    {
      files: {
        ...Object.fromEntries([...names, 'a.json'].map((name) => [name, text])),
        'broken.jsonc': '// a\n[[1,], /* b */\n2 3]',
        'broken.json': '[1 2]',
      },
      args: names,
    },
  );
  assertPrinted(
    run,
    `${'{"url":"http://a/*b*/","list":[1]}\n'.repeat(5)}/broken.jsonc:3:3: Not valid JSON: expected "," or "]", but found "3".
/broken.json:1:4: Not valid JSON: expected "," or "]", but found "2".
/a.json:1:1: Not valid JSON: expected a value, but found "/". To take comments and final commas, give {comments: true}.\n`,
  );
});

test('with bigint, only integers past 2^53 become bigints', async () => {
  const run = await runScript(
    `for (const value of [readJSON('a', {bigint: true}), readYAML('a', {bigint: true}), sh.json('cat a', {bigint: true})])
      echo(value.map((each) => typeof each + ' ' + each).join());
    echo(typeof readJSON('a')[0], typeof readYAML('a')[0]);`,
    {files: {a: '[-9007199254740993123, 9007199254740991, 1e30, 0.12345678901234567, "9007199254740993123"]'}},
  );
  const line =
    'bigint -9007199254740993123,number 9007199254740991,number 1e+30,number 0.12345678901234566,string 9007199254740993123\n';
  assertPrinted(run, `${line.repeat(3)}number number\n`);
});

test('YAML takes many aliases and refuses a bomb, and what is merged is a copy', async () => {
  const levels = Array.from({length: 9}, (_, n) => `l${n + 1}: &l${n + 1} [${Array(9).fill(`*l${n}`)}]\n`);
  const jobs = Array.from({length: 2000}, (_, n) => `j${n}: {<<: [*a, {z: 1, n: 0}], n: ${n}}\n`);
  const run = await runScript(`const jobs = readYAML('jobs'); jobs.j0.env.A = 2; echo(jobs.j1999); readYAML('bomb');`, {
    files: {jobs: `a: &a {env: {A: 1}}\n${jobs.join('')}`, bomb: `l0: &l0 x\n${levels.join('')}`},
  });
  assert.equal(run.stdout, '{ env: { A: 1 }, z: 1, n: 1999 }\n');
  assertFailed(run, 1, /bomb:7:\d+: .*aliases of aliases/);
});

test('YAML gives all documents but the empty ones, and names the tags that it drops', async () => {
  const files = {
    all: '---\n# none\n---\na: 1\n---\nnull\n---\n',
    tags: 'a: !!str 1\nb: !Ref x\nc: !If [y]\nd: !Ref z\n',
  };
  const run = await runScript(`echo(readYAML('all', {all: true}), readYAML('tags'))`, {files});
  assert.equal(run.stdout, "[ { a: 1 }, null ] { a: '1', b: 'x', c: [ 'y' ], d: 'z' }\n");
  assert.match(run.stderr, /^.*tags:2:4: .*tags !Ref, !If\..*\n$/);
});
