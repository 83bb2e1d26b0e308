import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

test('the file is replaced in one move, and keeps its permissions', async () => {
  const run = await runScript(
    `chmod('data/a.json', 0o640);
    const reader = open('data/a.json');
    within({cwd: 'data'}, writeJSON('a.json', {list: [1]}));
    echo(readFile(reader), (stat('data/a.json').mode & 0o777).toString(8), readdir('data'));`,
    {files: {'data/a.json': '"old"'}},
  );
  assertPrinted(run, `"old" 640 [ 'a.json' ]\n`);
  assert.equal(run.project.read('data/a.json'), '{\n  "list": [\n    1\n  ]\n}\n');
});

test('a link stays a link, even if its target does not exist yet', async () => {
  const run = await runScript(
    `for (const name of ['old', 'new']) {
      symlink(name, name + '.link');
      writeJSON(name + '.link', name);
      echo(lstat(name + '.link').isSymbolicLink(), readJSON(name));
    }`,
    {files: {old: '0'}},
  );
  assertPrinted(run, 'true old\ntrue new\n');
});

test('branches that write at once leave one whole value', async () => {
  const run = await runScript(`
    parallel.map([...'abcdefgh'], (letter) => writeJSON('out.json', letter.repeat(100_000)));
    echo(new Set(readJSON('out.json')).size, readdir('.'));
  `);
  assertPrinted(run, `1 [ 'out.json', 'script.js' ]\n`);
});

test('what cannot be written is an error, and the old file stays', async () => {
  const run = await runScript(
    `const circle = {}; circle.self = circle;
    for (const args of [['a.json', undefined], ['a.json', Promise.resolve(1)], ['a.json', circle], ['a.json', 1, {spaces: 4}], ['no/a.json', 1]])
      try { writeJSON(...args); } catch (error) { echo(error.message.split('\\n')[0]); }`,
    {files: {'a.json': '"old"'}},
  );
  assert.match(
    run.stdout,
    /undefined cannot.*\n.*a promise cannot.*\n.*circular.*\n.*no option 'spaces'.*\n.*folder does not exist/,
  );
  assert.equal(run.project.read('a.json'), '"old"');
  assert.deepEqual(fs.readdirSync(run.project.dir).sort(), ['a.json', 'script.js']);
});
