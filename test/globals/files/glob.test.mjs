import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, Project, runScript} from '../../support/project.mjs';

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

/** Each case is the arguments of a call, and its result joined by spaces. */
async function assertFinds(names, links, cases) {
  const project = new Project(Object.fromEntries(names.map((name) => [name, ''])));
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, project.path(name));
  const calls = cases.map(([args]) => `echo(glob(${args}).join(' '));`);
  const {stdout, stderr} = await project.tooling(['-e', calls.join('\n')]);
  assert.equal(stderr, '');
  const lines = stdout.replaceAll(project.dir, 'HERE').split('\n');
  assert.deepEqual(
    cases.map(([args], index) => [args, lines[index]]),
    cases,
  );
}

test('parentheses are text unless they hold a choice, and brackets also match themselves', () =>
  assertFinds(['app/(shop)/p.js', 'app/home/p.js', 'app/[id]/p.js', 'app/[...all]/p.js', 'lib/x/p.js'], {}, [
    [`'app/(shop)/*'`, 'app/(shop)/p.js'],
    [`['app/**', '!app/(shop)/**', '!app/[[]*']`, 'app/home/p.js'],
    [`'app/(home|away)/*'`, 'app/home/p.js'],
    [`'(app/home|lib/x)/*'`, 'app/home/p.js lib/x/p.js'],
    [`'app/{[id],[...all]}/*'`, 'app/[...all]/p.js app/[id]/p.js'],
  ]));

test('exclusions hold above the working directory, but the folders that hold it do not count', () =>
  assertFinds(['test/lib/a.js', 'test/lib/a.test.js', 'test/lib/.b/c.test.js', 'test/tools/t.js'], {}, [
    [`['../lib/{.b/,}*.js', '!**/*.test.js'], {cwd: 'test/tools'}`, '../lib/a.js'],
    [`'../**', {cwd: 'test/tools', ignore: ['**/test/**', '**/*.test.js']}`, '../lib/a.js t.js'],
    [`pwd() + '/test/**', {cwd: 'test/tools', ignore: ['**/test/**', '../lib']}`, 'HERE/test/tools/t.js'],
    [`['test/*/*', '!' + pwd() + '/test/lib']`, 'test/tools/t.js'],
    [`['test/lib/a.js', '!test']`, ''],
    [`'test/*/../tools/*'`, 'test/tools/t.js'],
  ]));

test('links count as what they lead to, and a loop of them ends', () =>
  assertFinds(['a/f', 'b/g'], {'a/b': '../b', 'b/a': '../a', 'a/up': '..', 'a/l': 'f', 'a/gone': 'x'}, [
    [`'a/**'`, 'a/b/g a/f a/l'],
    [`'a/*/'`, 'a/b a/up'],
    [`'a/**', {followSymbolicLinks: false, onlyFiles: false}`, 'a a/b a/f a/gone a/l a/up'],
    [`'a/b/*', {followSymbolicLinks: false}`, 'a/b/g'],
    [`'a/b/../b/g'`, 'b/g'],
  ]));

test('the options for depth, case and folders', () =>
  assertFinds(['t.js', 'a/A.js', 'a/b/c.js'], {}, [
    [`'**', {deep: 1}`, 'a/A.js t.js'],
    [`'a/**', {deep: 1}`, 'a/A.js'],
    [`'A/a.JS', {caseSensitiveMatch: false}`, 'a/A.js'],
    [`'**', {onlyDirectories: true}`, 'a a/b'],
    [`['*/', '*.js']`, 'a t.js'],
    [`['a/b/', 't.js'], {expandDirectories: true, absolute: true}`, 'HERE/a/b/c.js HERE/t.js'],
  ]));

test('braces that stand for too much are an error, not a shortened list', async () => {
  assertFailed(await runScript(`glob('{1..200000}')`), 1, /more than 100000 patterns/);
});

test('rm and cp warn of a star in a path that names no file', async () => {
  const source = `rm('a*');\nrm('dist/*', {force: true});\ncp('src/*', 'out');`;
  const result = await runScript(source, {files: {'a*': ''}});
  assertFailed(result, 1, /script\.js:2.*rm takes a path.*glob/s, /cp takes a path/);
  assert.doesNotMatch(result.stderr, /named a\*/);
});
