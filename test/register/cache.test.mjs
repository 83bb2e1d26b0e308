import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';

/** Says on stdout when the bundle that holds Babel is read. */
const SPY = `const fs = require('node:fs');
for (const name of ['readFileSync', 'openSync']) {
  const original = fs[name];
  fs[name] = (file, ...rest) => {
    if (/compiler\\.js$|@babel/.test(file) && !globalThis.told) globalThis.told = fs.writeSync(1, 'compiled\\n');
    return original(file, ...rest);
  };
}`;

class Cached extends Project {
  constructor() {
    super({
      'spy.cjs': SPY,
      'main.js': `echo(require('./lib.js').word);`,
      'lib.js': `exports.word = sh.text('echo one');`,
    });
  }

  run(flags = [], env = {TOOLING_CACHE_DIR: this.path('cache')}) {
    return this.exec([NODE, '-r', './spy.cjs', TOOLING[1], ...flags, 'main.js'], {env});
  }

  entries(folder = 'cache') {
    const paths = fs.readdirSync(this.path(folder), {recursive: true}).map((name) => this.path(`${folder}/${name}`));
    return paths.filter((file) => fs.statSync(file).isFile());
  }
}

test('a hit loads no Babel, and a change of content is a miss', async () => {
  const project = new Cached();
  assertPrinted(await project.run(), 'compiled\none\n');
  assertPrinted(await project.run(), 'one\n');
  const {atime, mtime} = fs.statSync(project.path('lib.js'));
  project.write({'lib.js': `exports.word = sh.text('echo two');`});
  fs.utimesSync(project.path('lib.js'), atime, mtime);
  assertPrinted(await project.run(), 'compiled\ntwo\n');
});

test('two files with the same content keep their own names and lines', async () => {
  const project = new Project({'a.js': '\nnull.x;', 'b.js': '\nnull.x;'});
  for (const name of ['a', 'b', 'a']) {
    assertFailed(await project.tooling([`${name}.js`]), 1, new RegExp(`at ${name}\\.js:2:6`), /> +2 │ null\.x;/);
  }
});

test('--no-cache neither writes nor reads', async () => {
  const project = new Cached();
  assertPrinted(await project.run(['--no-cache']), 'compiled\none\n');
  assert.equal(project.has('cache'), false);
  await project.run();
  assertPrinted(await project.run(['--no-cache']), 'compiled\none\n');
});

test('damage of any kind is a miss', async () => {
  const project = new Cached();
  const flip = (bytes, at) => bytes.fill(bytes[at] ^ 1, at, at + 1);
  const damages = [
    () => '',
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    (bytes) => flip(bytes, bytes.length - 20),
    (bytes) => flip(bytes, bytes.length >> 1),
  ];
  await project.run();
  for (const damage of damages) {
    await project.run();
    for (const file of project.entries()) fs.writeFileSync(file, damage(fs.readFileSync(file)));
    assertPrinted(await project.run(), 'compiled\none\n');
  }
  for (const file of project.entries()) {
    fs.rmSync(file);
    fs.mkdirSync(file);
  }
  assertPrinted(await project.run(), 'compiled\none\n');
});

test('a cache that cannot be made is a miss', async () => {
  const project = new Cached();
  assertPrinted(await project.run([], {TOOLING_CACHE_DIR: project.path('lib.js/cache')}), 'compiled\none\n');
  assertPrinted(await project.run([], {TOOLING_CACHE_DIR: '', XDG_CACHE_HOME: '', HOME: ''}), 'compiled\none\n');
  assert.deepEqual(fs.readdirSync(project.dir).sort(), ['lib.js', 'main.js', 'spy.cjs']);
});

test('the cache is private, and is not trusted once others can write to it', async () => {
  const project = new Cached();
  const env = {TOOLING_CACHE_DIR: '', XDG_CACHE_HOME: '', HOME: project.path('home')};
  await project.run([], env);
  const files = project.entries('home');
  assert.notEqual(files.length, 0);
  for (const file of files) {
    assert.deepEqual([fs.statSync(file).mode & 0o077, fs.statSync(path.dirname(file)).mode & 0o077], [0, 0]);
  }
  for (const file of files) fs.chmodSync(path.dirname(file), 0o777);
  assertPrinted(await project.run([], env), 'compiled\none\n');
});

test('runs that fill the cache at the same time all succeed', async () => {
  const project = new Cached();
  for (const {status, stdout} of await Promise.all([1, 2, 3].map(() => project.run()))) {
    assert.deepEqual([status, stdout.replace('compiled\n', '')], [0, 'one\n']);
  }
  assertPrinted(await project.run(), 'one\n');
});

test('the cache is bounded, and drops what is old first', async () => {
  const project = new Cached();
  await project.run();
  const folder = path.dirname(project.entries().find((file) => fs.readFileSync(file).includes('echo one')));
  for (let index = 0; index < 2000; index++) {
    fs.writeFileSync(path.join(folder, `old-${index}`), 'old');
    fs.utimesSync(path.join(folder, `old-${index}`), 1, 1);
  }
  project.write({'lib.js': `exports.word = 'new';`});
  await project.run();
  assert.ok(fs.readdirSync(folder).length < 1000);
  assertPrinted(await project.run(), 'new\n');
});
