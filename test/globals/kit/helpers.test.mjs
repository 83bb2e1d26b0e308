import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {SAVED_AS} from '../../support/encodings.mjs';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

test('which finds what sh would run, or gives null', async () => {
  const run = await runScript(
    `const found = (name) => which(name)?.replace(__dirname, '.') ?? null;
    echo(within({cwd: 'deep', env: {PATH: path.resolve('bin')}}, ['local', 'tool', 'plain', 'folder', '../bin/tool'].map(found)).map(String).join());
    echo(which('tool'));`,
    {
      files: {
        'node_modules/.bin/local': '#!/bin/sh',
        'bin/tool': '#!/bin/sh',
        'bin/plain': '',
        'bin/folder/x': '',
        'deep/x': '',
      },
    },
  );
  assertPrinted(run, './node_modules/.bin/local,./bin/tool,null,null,./bin/tool\nnull\n');
});

test('tempDir is private, and lasts to the end of the nearest within', async () => {
  const run = await runScript(`
    const inner = within({}, () => { const made = stage('Make', tempDir()); echo(exists(made)); return made; });
    echo(exists(inner), (stat(tempDir()).mode & 0o777).toString(8), tempDir() === tempDir());
  `);
  assert.equal(run.stdout, 'true\nfalse 700 false\n');
});

test('tempDir is removed at every end, after the defers, whatever is in it', async () => {
  for (const ending of ['', `sh('false')`, 'process.exit(3)', `process.kill(process.pid, 'SIGTERM'); sleep('1m')`]) {
    const {project, stdout} = await runScript(
      `const folder = tempDir();
      defer(echo(exists(folder)));
      cd(folder);
      mkdir('locked/deep'); symlink(__dirname, 'link'); chmod('locked', 0o500);
      ${ending}`,
      {files: {'tmp/keep': ''}, env: {TMPDIR: 'tmp'}},
    );
    assert.deepEqual([stdout, fs.readdirSync(project.path('tmp'))], ['true\n', ['keep']], ending);
  }
});

test('stdin gives the same clean text to every call, however it was saved', async () => {
  const text = 'Zoë 🚀\n'.repeat(30_000);
  const source = `const blocking = () => ({get text() { return stdin(); }}).text;
    const texts = argv[0] ? [blocking(), stdin()] : [...parallel(stdin(), stdin()), blocking()];
    echo(texts.every((text) => text === 'Zoë 🚀\\n'.repeat(30_000)));`;
  assertPrinted(await runScript(source, {input: SAVED_AS.bom(text)}), 'true\n');
  assertPrinted(await runScript(source, {input: SAVED_AS.utf16le(text), args: ['blocking']}), 'true\n');
  assertFailed(await runScript('stdin()', {input: Buffer.from('a\né', 'latin1')}), 1, /stdin:2: .*UTF-8/);
});

test('a cancelled read of an open stdin does not keep the script alive', async () => {
  assertPrinted(
    await runScript(`try { timeout(20, stdin()); } catch { echo('gave up'); }`, {input: null}),
    'gave up\n',
  );
});

test('loadEnv reads the usual forms, keeps what is set, and stays in a scope with its own env', async () => {
  const lines = {
    'export A = spaced  # comment': ['A', 'spaced'],
    'B=a#b=c': ['B', 'a#b=c'],
    'C="x\\n\\"y\\" # kept" # dropped': ['C', 'x\n"y" # kept'],
    "D='$A\\n'": ['D', '$A\\n'],
    'E=': ['E', ''],
    'F= # nothing': ['F', ''],
    "G=it's": ['G', "it's"],
    'TAKEN=file': ['TAKEN', 'file'],
  };
  const run = await runScript(
    `within({env: {}}, () => { echo(JSON.stringify(loadEnv())); sh('echo "$A [$TAKEN]"'); }); echo(env.A);`,
    {files: {'.env': `# top\n\n${Object.keys(lines).join('\n')}`}, env: {TAKEN: ''}},
  );
  assertPrinted(run, `${JSON.stringify(Object.fromEntries(Object.values(lines)))}\nspaced []\nundefined\n`);
});

test('a script loads only the libraries that it uses', async () => {
  const source = (use) =>
    `${use}; echo([...new Set(Object.keys(require.cache).flatMap((file) => /node_modules\\/([^/]+)/.exec(file)?.[1] ?? []))].join());`;
  assertPrinted(await runScript(source(`cli; ask; glob; readYAML; sh('true')`)), '\n');
  assertPrinted(await runScript(source('YAML.parse')), 'yaml\n');
});
