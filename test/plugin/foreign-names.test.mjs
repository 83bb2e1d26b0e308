// When a name of the table of globals is somebody else's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {assertPrinted, Project, ROOT, runScript} from '../support/project.mjs';

const FIRST_RELEASE =
  `sh within ssh docker kube echo env argv parallel retry ITERATION MAX_ITERATIONS sleep timeout defer
  exit stage task secret cli ask spinner glob which tempDir stdin loadEnv YAML TOML chalk path os shell cd pwd tee readJSON
  writeJSON readYAML readTOML access appendFile chmod chown close copyFile cp exists fchmod fchown fdatasync fstat fsync
  ftruncate futimes lchmod lchown link lstat lutimes mkdir mkdtemp open opendir read readdir readFile readlink readv
  realpath rename rm rmdir stat statfs symlink truncate unlink utimes write writeFile writev`.split(/\s+/);

const table = fs.readFileSync(path.join(ROOT, 'plugin/globals.ts'), 'utf8');
const ADDED = table.match(/(?<=^ {4})\w+(?=: )/gm).filter((name) => !FIRST_RELEASE.includes(name));

test('each global that came after the first release gives way to one that any code puts on globalThis', async () => {
  assert.ok(ADDED.includes('wait'));
  const run = await runScript(
    `const show = () => echo([${ADDED}].map((fn) => fn === theirs).join());
    function theirs() {}
    show();
    require('setup')(${JSON.stringify(ADDED)}, theirs);
    show();`,
    {files: {'node_modules/setup.js': 'module.exports = (names, fn) => names.forEach((name) => (global[name] = fn));'}},
  );
  assertPrinted(run, `${ADDED.map(() => false)}\n${ADDED.map(() => true)}\n`);
});

test('such a name can be assigned, holds a helper with steps, and means the same in a function sent as text', async () => {
  const run = await runScript(`
    wait = (fn) => fn();
    globalThis.sleep = () => 'theirs';
    echo(parallel(wait(() => sh.text('echo helper')), 0)[0], sleep(0));
    echo(require('node:vm').runInNewContext(\`(\${() => request('url')})()\`, {request: (url) => url}));`);
  assertPrinted(run, 'helper undefined\nurl\n');
});

const ZX = {
  'node_modules/zx/globals.js': `Object.assign(globalThis, {
    argv: {name: 'their argv'},
    cd: () => 'their cd',
    retry: (count, fn) => ['their retry', count, fn.name].join(),
    within: (fn) => ['their within', fn.name].join(),
  });`,
};
const USES = 'echo(argv.name, cd(), retry(2, function a() {}), within(function b() {}));';
const THEIRS = 'their argv their cd their retry,2,a their within,b\n';

test("a script that loads zx's globals gets those, and keeps the rest", async () => {
  assertPrinted(await runScript(`import 'zx/globals'; ${USES}`, {files: ZX}), THEIRS);
});

test('so do the files that it loads, and the one that loads it', async () => {
  const files = {...ZX, 'setup.js': "require('zx/globals'); require('./later.js');", 'later.js': 'echo(cd());'};
  assertPrinted(await runScript("import './setup.js'; echo(cd());", {files}), 'their cd\ntheir cd\n');
});

for (const entry of ['global', 'make']) {
  test(`shelljs/${entry} brings its own mkdir, rm and pwd`, async () => {
    const project = new Project({
      'script.js': `require('shelljs/${entry}');
        mkdir('-p', 'a/b', 'c');
        rm('-rf', 'c');
        pwd();
        console.log(readdir('.').join());`,
    });
    fs.mkdirSync(project.path('node_modules'));
    fs.symlinkSync(path.join(ROOT, 'node_modules/shelljs'), project.path('node_modules/shelljs'));
    assertPrinted(await project.tooling(['script.js']), 'a,node_modules,script.js\n');
  });
}

test('a script that defines such a global only where it is missing gets its own', async () => {
  const run = await runScript(`if (typeof request === 'undefined') globalThis.request = () => 'own';
    echo(request(), typeof request);`);
  assertPrinted(run, 'own function\n');
});
