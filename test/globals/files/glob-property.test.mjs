// `glob` against bash, on random trees and patterns.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {needs} from '../../support/needs.mjs';
import {Project} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const {seed, below, pick} = seeded();
const hasGlobstar = spawnSync('bash', ['-c', 'shopt -s globstar']).status === 0;
// The bash of macOS is too old.
const BASH = process.platform === 'darwin' ? {skip: !hasGlobstar} : needs('bash 4 or later', hasGlobstar);

const NAMES = [
  'a',
  'b',
  'ab',
  'a.js',
  'b.ts',
  '.a',
  '.js',
  '1',
  '9',
  '10',
  '01',
  '(x)',
  'a b',
  'é',
  '😀',
  'a-b',
  'a,b',
  ']',
  '+',
];
const PIECES = String.raw`a b .js . * * * ? [ab] [!a] [^.] [a-c] []a] [[:digit:]] [[:alpha:]-] {a,b} {,.}
  {8..10} {01..02} {a..c} @(a|b) ?(a) +(a|b) *([0-9]) !(a) !(*.js|b) !(!(a)) \(x\) a\ b \, + é`.split(/(?<!\\)\s+/);
const WHOLE = ['*', '*', '*', 'a', 'b', '..', '.', '{a,b/a,../b}', '{.,a}', '*.{js,ts}'];

function plant(folder, depth, linksToFolders) {
  fs.mkdirSync(folder, {recursive: true});
  for (const name of NAMES.filter(() => below(2))) {
    const file = path.join(folder, name);
    if (fs.lstatSync(file, {throwIfNoEntry: false})) continue;
    const kind = below(10);
    if (kind < 3 && depth > 0) plant(file, depth - 1, linksToFolders);
    else if (kind === 3)
      fs.symlinkSync(pick(linksToFolders ? ['.', '..', 'a', '../b'] : ['gone', process.execPath]), file);
    else fs.writeFileSync(file, '');
  }
}

function randomPattern(extra) {
  const piecemeal = () => Array.from({length: 1 + below(2)}, () => pick(PIECES)).join('');
  const names = Array.from({length: 1 + below(3)}, () => (below(3) ? pick([...WHOLE, ...extra]) : piecemeal()));
  const pattern = names.join('/') + pick(['', '', '', '/']);
  // One step up stays inside the tree. Bash is at odds with itself over groups that follow a star, and over dots in them.
  const isUnfit = /\.\..*\.\.|\{,\.\}(\{,\.\}|\.|\/|$)|\.\{,\.\}|\*[@?+*!]?\(|\*[@?+*!]\(|\)\.|\)\{,/.test(pattern);
  // `missing/..` is folded away, as `path.join` would do it.
  const foldsName = /^[^*]+\/(\{a,b\/a,)?\.\./.test(pattern);
  return isUnfit || foldsName ? randomPattern(extra) : pattern;
}

/** What each pattern finds, relative to `cwd`. */
function askBash(cwd, patterns, dot) {
  const lines = patterns.map((pattern) => `for f in ${pattern}; do [[ -e $f || -L $f ]] && echo "$f"; done; echo =`);
  const options = ['globstar', 'extglob', 'nullglob', ...(dot ? ['dotglob'] : [])].flatMap((name) => ['-O', name]);
  const input = `GLOBIGNORE=; shopt -s globskipdots 2>&-\n${lines.join('\n')}`;
  const {stdout, stderr} = spawnSync('bash', options, {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: Infinity,
    env: {...process.env, LC_ALL: 'C.UTF-8'},
  });
  assert.equal(stderr, '');
  return stdout.split(/^=\n/m).map((text) =>
    text
      .split('\n')
      .filter(Boolean)
      .map((found) => path.relative(cwd, path.resolve(cwd, found)) || '.'),
  );
}

async function compare({linksToFolders, extra, isFit = () => true}) {
  const project = new Project({'ask.js': `echo(JSON.stringify(readJSON('asked.json').map((args) => glob(...args))))`});
  const asked = [];
  const expected = [];
  for (const dot of [false, true]) {
    const cwd = project.path(`${dot}/top/a`);
    plant(cwd, 2, linksToFolders);
    plant(path.dirname(cwd), 2, linksToFolders);
    const patterns = Array.from({length: 300}, () => randomPattern(extra)).filter(isFit);
    const found = askBash(cwd, patterns, dot);
    const exclusions = patterns.map(() => pick(['*.js', 'a/*', '../b', '{a,b}/?', '*/[ab]/']));
    const excluded = askBash(cwd, exclusions, true);
    patterns.forEach((pattern, index) => {
      const paths = [...new Set(found[index])].filter((file) => file !== '.').sort();
      asked.push([pattern, {cwd, dot, onlyFiles: false}]);
      expected.push(paths);
      if (/.\.\./.test(pattern)) return;
      asked.push([[pattern, `!${exclusions[index]}`], {cwd, dot, onlyFiles: false}]);
      expected.push(paths.filter((file) => !excluded[index].some((out) => `${file}/`.startsWith(`${out}/`))));
    });
  }
  project.write({'asked.json': JSON.stringify(asked)});
  const {stdout, stderr} = await project.tooling(['ask.js']);
  assert.equal(stderr, '');
  assert.ok(expected.filter((paths) => paths.length > 0).length > expected.length / 10, 'too few patterns match');
  JSON.parse(stdout).forEach((found, index) => {
    // Unlike bash, `./**` does not find `.`.
    const paths = found.filter((file) => file !== '.');
    assert.deepEqual({seed, asked: asked[index], paths}, {seed, asked: asked[index], paths: expected[index]});
  });
}

test('glob finds what bash finds', BASH, () => compare({linksToFolders: false, extra: ['**', '**', '**']}));

// Under `**` bash follows no link, and `link/..` has no spelling without dots.
test('glob goes through links as bash does', BASH, () =>
  compare({linksToFolders: true, extra: [], isFit: (pattern) => !/\*\*|.\.\./.test(pattern)}),
);
