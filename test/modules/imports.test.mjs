import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../support/project.mjs';

test('import, require, export, await, return and import.meta work together', async () => {
  const run = await runScript(
    `echo(basename(__filename), import.meta.dirname === __dirname, import.meta.url.endsWith('/script.js'));
    import {basename} from 'node:path';
    export const answer = await Promise.resolve(42);
    const lib = require('./lib.js');
    echo(require.main === module, import.meta.main, lib.isMain, exports.answer);
    echo(import.meta.resolve('./a.txt') === new URL('a.txt', import.meta.url).href, import.meta.resolve('fs'));
    return;
    echo('unreachable');`,
    {files: {'lib.js': 'exports.isMain = require.main === module || import.meta.main;'}},
  );
  assertPrinted(run, 'script.js true true\ntrue true false 42\ntrue node:fs\n');
});

test('every form of import and export has its usual meaning', async () => {
  const run = await runScript(
    `import first, {count, bump, renamed, 'odd name' as odd, common, all, starred} from './barrel.js';
    import whole, {part} from './common.cjs';
    import data from './data.json' with {type: 'json'};
    bump();
    echo(first(), count, renamed, odd, common, all.starred, starred, whole(), part, data.a, bump.name);
    echo((await import('./star.js')).starred, (await import('./data.json', {with: {type: 'json'}})).default.a);`,
    {
      files: {
        'barrel.js': `export default () => sh.text('echo first');
          export let count = 0;
          export const bump = () => (count += exists('.'));
          const local = 'local';
          export {local as renamed, local as 'odd name'};
          export {part as common} from './common.cjs';
          export * as all from './star.js';
          export * from './star.js';`,
        'star.js': `export const starred = sh.text('echo star');`,
        'common.cjs': `module.exports = () => 'whole'; module.exports.part = sh.text('echo part');`,
        'data.json': '{"a": 1}',
      },
    },
  );
  assertPrinted(run, 'first 1 local local part star star whole part 1 bump\nstar 1\n');
});

test('an anonymous default export is named default, and a module can declare Object', async () => {
  const run = await runScript(
    `import a from './a.js'; import b from './b.js'; import c from './c.js'; import d from './d.js';
    export const Object = 'own';
    echo(a.name, b.name, c.name, d.name, Object, module.exports.Object);`,
    {
      files: {
        'a.js': 'export default function () {}',
        'b.js': 'export default class {}',
        'c.js': 'export default () => {};',
        'd.js': `export default class { static name = 'static'; }`,
      },
    },
  );
  assertPrinted(run, 'default default default static own own\n');
});

test('an import or an export takes over the name of a global', async () => {
  const run = await runScript(
    `import {readFile} from 'node:fs/promises';
    import path from 'node:path/win32';
    import {retry} from './lib.js';
    export function timeout(a, b) { return b; }
    echo(readFile(__filename) instanceof Promise, path.sep, retry(1, 2), timeout(1, 2));`,
    {files: {'lib.js': 'export const retry = (a, b) => a + b;'}},
  );
  assertPrinted(run, 'true \\ 3 2\n');
});

test('files run once, in order, and are finished when their importer goes on', async () => {
  const run = await runScript(
    `import './a.js';
    import './b.js';
    echo(require('./awaits.js').value, require('./a.js') === require('./a'));
    const [one, two] = await Promise.all([import('./slow.js'), import('./slow.js')]);
    echo(one.value, two.value);`,
    {
      files: {
        'a.js': `sleep(5); echo('a');`,
        'b.js': `import './a.js'; await null; echo('b');`,
        'awaits.js': `export const value = await Promise.resolve(sh.text('echo awaited'));`,
        'slow.js': `sleep(5); echo('slow'); export const value = 1;`,
      },
    },
  );
  assertPrinted(run, 'a\nb\nawaited true\nslow\n1 1\n');
});

test('a file is finished too when the script loads it through createRequire', async () => {
  const run = await runScript(
    `import {createRequire} from 'node:module';
    const require = createRequire(import.meta.url);
    require('./setup.js');
    echo('second');`,
    {files: {'setup.js': `sleep(1); echo('first');`}},
  );
  assertPrinted(run, 'first\nsecond\n');
});

test('a name that is not exported is an error that names it', async () => {
  const project = new Project({
    'lib.js': 'export const build = 1; export default {hidden: 2};',
    'plain.js': 'export const a = 1;',
    'typo.js': `\nimport {biuld} from './lib.js';`,
    'hidden.js': `import {hidden} from './lib.js';`,
    'default.js': `import plain from './plain.js';`,
    'passed.js': `export {biuld} from './lib.js';`,
  });
  assertFailed(await project.tooling(['typo.js']), 1, /no export named biuld\. Did you mean build\?/, /typo\.js:2/);
  assertFailed(await project.tooling(['hidden.js']), 1, /no export named hidden/);
  assertFailed(await project.tooling(['default.js']), 1, /no export named default\. Name what you import in braces/);
  assertFailed(await project.tooling(['passed.js']), 1, /no export named biuld/);
});

test('a missing file or package is named, with the fix', async () => {
  const project = new Project({'file.js': `\nimport './gone.js';`, 'package.js': `require('gone-package');`});
  assertFailed(await project.tooling(['file.js']), 1, /Cannot find module '\.\/gone\.js' from file\.js/, /file\.js:2/);
  assertFailed(await project.tooling(['package.js']), 1, /Install it, or import 'npm:gone-package'/);
});

test('a file that has failed is tried again, and one that is dropped from the cache runs again', async () => {
  const run = await runScript(
    `try { require('./needs.js'); } catch (error) { echo(error.code); }
    writeFile('input', 'one');
    echo(require('./needs.js').text);
    writeFile('input', 'two');
    delete require.cache[require.resolve('./needs.js')];
    echo(require('./needs.js').text);`,
    {files: {'needs.js': `exports.text = readFile('input');`}},
  );
  assertPrinted(run, 'ENOENT\none\ntwo\n');
});

test('a query in an import gives another instance of the file', async () => {
  const run = await runScript(
    `const url = import.meta.resolve('./count.js');
    for (const name of ['./count.js', './count.js?a', url + '?a', url + '?b', url, './a#b.js']) {
      echo((await import(name)).default);
    }`,
    {
      files: {
        'count.js': `export default globalThis.runs = (globalThis.runs ?? 0) + exists('.');`,
        'a#b.js': `export default 'file';`,
      },
    },
  );
  assertPrinted(run, '1\n2\n2\n3\n1\nfile\n');
});

test('a cancelled importer does not take the others of that file with it', async () => {
  const run = await runScript(
    `const cancelled = async () => {
      try { parallel(require('./lib.js'), (sleep(1), sh('exit 1'))); } catch { return 'failed'; }
    };
    echo(parallel(cancelled, require('./lib.js').value));`,
    {files: {'lib.js': `if (!globalThis.tried) { globalThis.tried = true; sleep('1h'); } exports.value = 'loaded';`}},
  );
  assertPrinted(run, "[ 'failed', 'loaded' ]\n");
});

test('a top-level await that only blocking could wait for is an error', async () => {
  const run = await runScript(`class A { lib = require('./lib.js'); }\nnew A();`, {
    files: {'lib.js': 'export const a = await 1;'},
  });
  assertFailed(run, 1, /top-level await in \S*lib\.js needs the event loop/, /script\.js:1/);
  assert.equal(run.stdout, '');
});

test('a JSON import may have the older assert keyword', async () => {
  const result = await runScript("import data from './data.json' assert {type: 'json'}; echo(data.n);", {
    files: {'data.json': '{"n": 1}'},
  });
  assertPrinted(result, '1\n');
});
