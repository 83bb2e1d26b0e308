import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, runScript} from '../../support/project.mjs';

const files = Object.fromEntries(
  ['src/b.js', 'src/a.js', 'src/Z.js', 'src/.hidden.js', 'src/lib/c d.ts'].map((name) => [name, '']),
);

const CASES = [
  [`'src/*'`, ['src/Z.js', 'src/a.js', 'src/b.js']],
  [`['src/**/*.{js,ts}', '!**/[bZ].js']`, ['src/a.js', 'src/lib/c d.ts']],
  [`'src/*', {dot: true, ignore: '**/?.js'}`, ['src/.hidden.js']],
  [`'src/*/'`, ['src/lib']],
  [`'src'`, []],
  [`'src/lib', {expandDirectories: true}`, ['src/lib/c d.ts']],
  [`'l*', {cwd: 'src', onlyFiles: false}`, ['lib']],
  [`pwd() + '/src/a.*'`, ['HERE/src/a.js']],
  [`[]`, []],
];

test('glob gives sorted matches, suspending and blocking alike', async () => {
  const {stdout, stderr, project} = await runScript(
    `const all = () => [${CASES.map(([args]) => `glob(${args})`)}];
    echo(JSON.stringify([all(), ({get blocking() { return all(); }}).blocking, within({cwd: 'src'}, glob('a*'))]));`,
    {files},
  );
  const expected = CASES.map(([, paths]) => paths);
  assert.equal(stderr, '');
  assert.deepEqual(JSON.parse(stdout.replaceAll(project.dir, 'HERE')), [expected, expected, ['a.js']]);
});

test('a mistyped option or folder is an error, not an empty list', async () => {
  assertFailed(await runScript(`glob('*', {dots: true})`), 1, /no option 'dots'\. Did you mean dot\?/);
  assertFailed(await runScript(`glob('*', {cwd: 'scr'})`), 1, /the cwd does not exist: .*scr/);
});
