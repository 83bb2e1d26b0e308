import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project, runScript} from '../support/project.mjs';

const json = JSON.stringify;

const dual = (folder) => ({
  [`${folder}/package.json`]: json({name: 'dual', exports: {import: './es.mjs', require: './common.cjs'}}),
  [`${folder}/es.mjs`]: `export const kind = 'import ' + typeof sh;`,
  [`${folder}/common.cjs`]: `exports.kind = 'require ' + typeof sh;`,
});

test('linked packages, #imports and a package’s own name take the condition of the loader, as script files', async () => {
  const project = new Project({
    ...dual('linked'),
    'package.json': json({
      name: 'self',
      exports: {import: './linked/es.mjs'},
      imports: {
        '#kind': {import: './linked/es.mjs', require: './linked/common.cjs'},
        '#lib/*': './lib/*.js',
      },
    }),
    'lib/typed.ts': `export const typed: string = sh.text('echo typed');`,
    'main.js': `import {typed} from '#lib/typed';
      for (const name of ['dual', '#kind', 'self']) echo((await import(name)).kind, '|', require(name).kind);
      echo(typed);`,
  }).link();
  fs.symlinkSync(project.path('linked'), project.path('node_modules/dual'));
  const both = 'import function | require function\n';
  assertPrinted(await project.tooling(['main.js']), `${both}${both}import function | import function\ntyped\n`);
});

test('an import that blocks takes the import condition too, unless that file awaits', async () => {
  const run = await runScript(`class Blocks { lib = require('./lib.js'); } echo(new Blocks().lib.kinds);`, {
    files: {
      ...dual('node_modules/dual'),
      ...dual('node_modules/slow'),
      'node_modules/slow/es.mjs': `export const kind = await 'import';`,
      'lib.js': `import * as a from 'dual'; import * as b from 'slow'; export const kinds = [a.kind, b.kind].join();`,
    },
  });
  assertPrinted(run, 'import undefined,require undefined\n');
});

test('import.meta.resolve answers as in Node', async () => {
  const project = new Project({
    ...dual('node_modules/dual'),
    'node_modules/plain/assets/logo.txt': '',
    'node_modules/plain/index.js': '',
    'package.json': json({imports: {'#a': {import: './a.mjs', default: './b.cjs'}}}),
    'main.mjs': `for (const name of ['dual', 'dual/hidden', 'plain', 'plain/assets', 'plain/none', '#a', '#b', 'absent', 'os', '../x', 'https://a.test/b']) {
        try { console.log(import.meta.resolve(name)); } catch (error) { console.log(error.code); }
      }`,
  });
  const {stdout} = await project.exec([NODE, 'main.mjs']);
  assert.match(stdout, /es\.mjs\nERR_PACKAGE_PATH_NOT_EXPORTED\n/);
  assertPrinted(await project.tooling(['main.mjs']), stdout);
});

test('paths come before packages, also from a configuration that is extended', async () => {
  const paths = {
    '@lib/*': ['./none/*', './lib/*'],
    shadowed: ['./lib/version.ts'],
    typed: ['./lib/typed.d.ts'],
    other: ['./node_modules/typed/index.js'],
  };
  const project = new Project({
    'base.json': `// Comments are allowed.\n${json({compilerOptions: {baseUrl: '.', paths}})}`,
    'scripts/tsconfig.json': json({extends: '../base.json'}),
    'lib/version.ts': `export const version: string = sh.text('echo 1.2');`,
    'lib/data.json': '{"n": 3}',
    'lib/typed.d.ts': 'export {};',
    'typed.js': `module.exports = 'below baseUrl';`,
    'node_modules/shadowed/index.js': `exports.version = 'package';`,
    'node_modules/typed/index.js': `module.exports = 'typed';`,
    'scripts/main.ts': `import {version} from '@lib/version.js';
      import data from '@lib/data.json';
      import typed from 'typed';
      import other from 'other';
      echo(version, require('shadowed').version, require('lib/version').version, data.n, typed, other);
      echo(import.meta.resolve('@lib/version').endsWith('/lib/version.ts'));`,
  });
  assertPrinted(await project.tooling(['scripts/main.ts']), '1.2 1.2 1.2 3 typed typed\ntrue\n');
});

test('an alias that leads nowhere, or a configuration that cannot be read, is named when it matters', async () => {
  const source = `import 'there'; echo('loaded'); require('@lib/gone');`;
  const cases = [
    [{compilerOptions: {paths: {'@lib/*': ['./lib/*']}}}, /jsconfig\.json leads to lib\/gone/],
    [{extends: 'not-installed'}, /mend jsconfig\.json: .*not-installed/],
  ];
  for (const [config, pattern] of cases) {
    const run = await runScript(source, {files: {'jsconfig.json': json(config), 'node_modules/there/index.js': ''}});
    assertFailed(run, 1, /Cannot find module '@lib\/gone'/, pattern);
    assert.equal(run.stdout, 'loaded\n');
  }
});

test('the library that reads aliases loads only for a configuration that may have some', async () => {
  const source = `import 'there'; echo(Object.keys(require.cache).some((file) => file.includes('get-tsconfig')));`;
  const files = {'tsconfig.json': json({compilerOptions: {strict: true}}), 'node_modules/there/index.js': ''};
  assertPrinted(await runScript(source, {files}), 'false\n');
});
