import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {Project} from '../../support/project.mjs';

const BUILD = `task('default', {inputs: 'in', outputs: ['dist', '!dist/keep'], cache: true}, () => {
  echo('ran');
  sh\`
    mkdir -p dist
    find dist -mindepth 1 ! -name keep -delete
    mkdir dist/empty dist/$(cat in)
    echo $MODE \${readFile('extra')} >dist/$(cat in)/tool
    chmod 750 dist/$(cat in)/tool
    ln -s $(cat in)/tool dist/link
    ln -s nowhere dist/broken
  \`;
});`;

/** Checkouts that share one cache. */
function setUp(script = BUILD) {
  const cache = new Project();
  function checkout(files) {
    const project = new Project({'script.js': script, in: 'a', extra: 'x', ...files});
    async function run(env, flags = []) {
      const {status, stdout, stderr} = await project.tooling([...flags, 'script.js'], {
        env: {TOOLING_CACHE_DIR: cache.dir, ...env},
      });
      assert.equal(status, 0, stderr);
      return stdout.includes('ran') ? 'ran' : stderr.includes('restored') ? 'restored' : 'skipped';
    }
    const listing = async () =>
      (
        await project.exec(['sh', '-c', 'find dist -exec ls -ld {} + | cut -c1-10; find dist | sort; cat dist/link'])
      ).stdout
        .split('\n')
        .sort();
    return {project, run, listing};
  }
  const stored = (folder) =>
    fs
      .readdirSync(cache.path(folder), {recursive: true})
      .map((name) => path.join(cache.path(folder), name))
      .filter((file) => fs.statSync(file).isFile());
  return {cache, checkout, stored};
}

test('outputs come back with their modes, links and empty folders, and those of the other key go', async () => {
  const {project, run, listing} = setUp().checkout({'dist/keep': 'mine'});
  assert.equal(await run(), 'ran');
  const first = await listing();
  project.write({in: 'b', 'dist/keep': 'still mine'});
  assert.equal(await run(), 'ran');
  project.write({in: 'a'});
  assert.equal(await run({}, ['--dry-run']), 'ran');
  assert.ok(project.has('dist/b'), 'a dry run restores nothing');
  assert.deepEqual([await run(), await run()], ['restored', 'skipped']);
  assert.deepEqual(await listing(), first);
  assert.equal(project.read('dist/keep'), 'still mine');
  project.write({'dist/a/tool': 'edited'});
  assert.equal(await run(), 'restored');
  assert.deepEqual(await listing(), first);
  assert.equal(await run({}, ['--force']), 'ran');
});

test('another checkout gets them only if what the body read is the same there', async () => {
  const {checkout} = setUp();
  const one = checkout();
  assert.deepEqual([await one.run({MODE: 'dev'}), await one.run({MODE: 'prod'})], ['ran', 'ran']);
  const two = checkout();
  assert.equal(await two.run({MODE: 'dev'}), 'restored');
  assert.equal(two.project.read('dist/link'), 'dev x\n');
  two.project.write({extra: 'y'});
  assert.equal(await two.run({MODE: 'dev'}), 'ran');
  assert.equal(await checkout({extra: 'z'}).run({MODE: 'prod'}), 'ran');
});

test('damage to any file of the store or the records costs a run', async () => {
  const {checkout, stored} = setUp();
  const {project, run, listing} = checkout();
  await run();
  const good = await listing();
  const damages = [
    (bytes) => bytes.subarray(0, bytes.length >> 1),
    (bytes) => bytes.map((byte, at) => (at === bytes.length - 2 ? byte ^ 1 : byte)),
  ];
  for (const damage of damages) {
    for (const name of ['manifest', /\d+/]) {
      const file = stored('outputs-1').find((path) => path.match(new RegExp(`/${name.source ?? name}$`)));
      for (const each of [file, ...stored('tasks-4')]) fs.writeFileSync(each, damage(fs.readFileSync(each)));
      assert.equal(await run(), 'ran', file);
      assert.deepEqual(await listing(), good);
    }
  }
  fs.rmSync(project.path('dist'), {recursive: true});
  assert.equal(await run(), 'restored');
});

test('nothing is restored beside a file that the task did not leave, or through a link', async () => {
  const {checkout} = setUp();
  await checkout().run();
  assert.equal(await checkout({'dist/notes': 'mine'}).run(), 'ran');
  const linked = checkout({'elsewhere/keep': ''});
  fs.symlinkSync('elsewhere', linked.project.path('dist'));
  assert.equal(await linked.run(), 'ran');
  assert.ok(fs.lstatSync(linked.project.path('dist')).isSymbolicLink());
});

test('a task that rewrites its inputs in place never gets older content back', async () => {
  const {project, run} = setUp(
    "task('default', {inputs: 'in', outputs: 'in', cache: true}, sh`echo ran; tr a-z A-Z <in >up; mv up in`)",
  ).checkout();
  await run();
  project.write({in: 'b'});
  assert.deepEqual([await run(), project.read('in')], ['ran', 'B']);
});

test('tasks that share outputs are not cached, and a warning says so', async () => {
  const project = new Project({
    'script.js': `for (const name of 'ab') task(name, {inputs: name, outputs: 'dist', cache: true}, sh\`mkdir -p dist; cp \${name} dist\`);`,
    ...{a: '1', b: '1'},
  });
  assert.match((await project.tooling(['script.js', 'a', 'b'])).stderr, /task a are not cached, because the task b/);
  await project.write({a: '2'}).tooling(['script.js', 'a', 'b']);
  assert.equal(project.read('dist/a'), '2');
});

test('the store drops what was used longest ago', async () => {
  const {cache, checkout} = setUp();
  const {project, run} = checkout();
  await run();
  // The name of an entry ends in its size.
  const old = cache.path(`outputs-1/old-${2 ** 31}`);
  fs.mkdirSync(old);
  fs.utimesSync(old, 1, 1);
  project.write({in: 'b'});
  await run();
  project.write({in: 'a'});
  assert.deepEqual([fs.existsSync(old), await run()], [false, 'restored']);
});

test('cache needs inputs', async () => {
  const {stderr} = await new Project({'script.js': "task('default', {cache: true}, echo(1))"}).tooling(['script.js']);
  assert.match(stderr, /cache: true, which needs inputs/);
});

test('what a task made of an earlier content of its output is not restored over an edit', async () => {
  const {project, run} = setUp(`task('default', {inputs: 'in', outputs: 'p.json', cache: true}, () => {
    echo('ran');
    writeJSON('p.json', {...readJSON('p.json'), version: readFile('in')});
  });`).checkout({'p.json': '{"name": "old"}'});
  assert.deepEqual([await run(), await run()], ['ran', 'skipped']);
  project.write({'p.json': '{"name": "new"}'});
  assert.equal(await run(), 'ran');
  assert.deepEqual(JSON.parse(project.read('p.json')), {name: 'new', version: 'a'});
  project.write({'p.json': '{"name": "old"}'});
  assert.deepEqual([await run(), await run()], ['restored', 'skipped']);
});
