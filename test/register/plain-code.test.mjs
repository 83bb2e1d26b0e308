// Code that is not compiled itself, and loads script files through the hook.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project} from '../support/project.mjs';

function runHost(code, files, name = 'host.cjs') {
  const start = name.endsWith('.mjs') ? `import 'tooling-js/register';` : `require('tooling-js/register');`;
  return new Project({[name]: `${start}\n${code}`, ...files}).link().exec([NODE, name]);
}

for (const type of ['commonjs', 'module']) {
  test(`require gives finished exports, and functions that return values, in a package of type ${type}`, async () => {
    const run = await runHost(
      `for (const name of ['./a.js', './b.mjs', './c.ts', './d.cjs']) {
        const {early, later} = require(name);
        console.log(early, later());
      }
      console.log(typeof sh, require('modern/index.mjs').kind);`,
      {
        'package.json': JSON.stringify({type}),
        'node_modules/modern/index.mjs': `export const kind = typeof sh;`,
        'a.js': `export const early = sh.text('echo a'); export const later = () => sh.text('echo 1');`,
        'b.mjs': `export * from './a.js';`,
        'c.ts': `enum Name { c } export const early: string = Name[0]; export function later(): boolean { return exists('.'); }`,
        'd.cjs': `module.exports = {early: 'd', later: () => exists('gone')};`,
      },
    );
    assertPrinted(run, 'a 1\na 1\nc true\nd false\nundefined undefined\n');
  });
}

test('import gives finished exports by name, and shares the file with require', async () => {
  const run = await runHost(
    `const lib = await import('./lib.js');
    const common = await import('./common.js');
    console.log(lib.default, lib.own, lib.starred, lib.sep, common.named, common.default.named);
    console.log((await import('./star.js')).runs, (await import('./star.js?again')).runs);`,
    {
      'lib.js': `export default await 'default'; export const own = sh.text('echo own');
        export * from './star.js'; export * from 'node:path';`,
      'star.js': `export const starred = sh.text('echo star'); export const runs = globalThis.runs = (globalThis.runs ?? 0) + 1;`,
      'common.js': `exports.named = require('./star.js').starred;`,
    },
    'host.mjs',
  );
  assertPrinted(run, 'default own star / star star\n1 2\n');
});

test('a required file without exports runs by itself, and reports its own errors', async () => {
  const run = await runHost(`require('./job.js'); require('node:fs').writeFileSync('host-went-on', '');`, {
    'job.js': `sh('until test -e host-went-on; do sleep 0.01; done; echo job');\nsh('exit 5');`,
  });
  assertFailed(run, 5, /job\.js:2:1/);
  assert.equal(run.stdout, 'job\n');
});

test('the host can catch what is wrong with a file that it requires', async () => {
  const run = await runHost(
    `for (const name of ['./fails.js', './broken.js', './awaits.js']) {
      try { require(name); } catch (error) { console.log(error.name, error.message.replace(__dirname + '/', '')); }
    }`,
    {'fails.js': `exports.a = readFile('gone');`, 'broken.js': '\nlet let;', 'awaits.js': 'export default await 1;'},
  );
  assert.match(
    run.stdout,
    /^Error ENOENT.*\nSyntaxError broken\.js:2:5: .*\nError awaits\.js has a top-level await.*\n$/,
  );
  assert.deepEqual([run.status, run.stderr], [0, '']);
});

test('a library that requires a script file gets it compiled', async () => {
  const project = new Project({
    'node_modules/loader/index.js': 'module.exports = (file) => [require(file).value, import(file)];',
    'config.js': `export const value = sh.text('echo config');`,
    'main.js': `const [value, later] = require('loader')(__dirname + '/config.js'); echo(value, (await later).value);`,
  }).link();
  assertPrinted(await project.exec([NODE, '-r', 'tooling-js/register', 'main.js']), 'config config\n');
  project.write({'node_modules/loader/index.js': 'module.exports = (file) => [require(file).value, require(file)];'});
  assertPrinted(await project.tooling(['main.js']), 'config config\n');
});

test('a worker and a forked process that inherit the hook run script files', async () => {
  const project = new Project({
    'main.js': `import {Worker} from 'node:worker_threads';
      import {fork} from 'node:child_process';
      import {once} from 'node:events';
      echo(...(await once(new Worker('./worker.js'), 'message')));
      await once(fork('child.mjs'), 'exit');`,
    'worker.js': `require('node:worker_threads').parentPort.postMessage(exists('main.js'));`,
    'child.mjs': `sh('echo child');`,
  }).link();
  for (const flag of ['-r', '--import']) {
    assertPrinted(await project.exec([NODE, flag, 'tooling-js/register', 'main.js']), 'true\nchild\n');
  }
});
