import fs from 'node:fs';
import {test} from 'node:test';
import transform from '../../dist/index.mjs';
import {assertFailed, assertPrinted, DIST, Project, runScript} from '../support/project.mjs';

const manifest = (fields) => JSON.stringify(fields);

const PACKAGES = {
  'node_modules/dual/package.json': manifest({exports: {import: './a.mjs', require: './a.cjs'}}),
  'node_modules/dual/a.mjs': `export const kind = 'import';`,
  'node_modules/dual/a.cjs': `exports.kind = 'require';`,
  'node_modules/only/package.json': manifest({type: 'module', exports: {import: './index.js'}}),
  'node_modules/only/index.js': `export const kind = await Promise.resolve('only');`,
  'node_modules/hidden/index.js': `Object.assign(module.exports, {unseen: 'unseen'});`,
  'node_modules/hidden/deep/index.js': `exports.kind = 'deep';`,
  'node_modules/compiled/index.js': `exports.__esModule = true; exports.default = 'inner';`,
  'node_modules/mixed/package.json': manifest({type: 'module', main: 'index.js'}),
  'node_modules/mixed/index.js': `export const named = 'named'; export default {extra: 'extra'};`,
  'node_modules/plain/index.js': `module.exports = typeof sh;`,
  'node_modules/broken/index.js': `require('absent-dependency');`,
};

test('packages of every kind load, untransformed', async () => {
  const run = await runScript(
    `import {kind} from 'dual';
    import {unseen} from 'hidden';
    import {kind as deep} from 'hidden/deep';
    import {named, extra} from 'mixed';
    import {passedOn} from './lib.js';
    echo(kind, require('dual').kind, require('only').kind, unseen, deep, named, extra, passedOn, require('plain'));`,
    {files: {...PACKAGES, 'lib.js': `export {unseen as passedOn} from 'hidden';`}},
  );
  assertPrinted(run, 'import require only unseen deep named extra unseen undefined\n');
});

test('a default import is the same whether its file suspends or blocks', async () => {
  const lib = `import whole from 'compiled'; export const inner = whole.default;`;
  const run = await runScript(
    `class Blocks { lib = require('./one.js'); } echo(new Blocks().lib.inner, require('./two.js').inner);`,
    {files: {...PACKAGES, 'one.js': lib, 'two.js': lib}},
  );
  assertPrinted(run, 'inner inner\n');
});

test('what a package lacks is not blamed on the package itself', async () => {
  const run = await runScript(`try { require('broken'); } catch (e) { echo(e.message.split('\\n')[0]); }`, {
    files: PACKAGES,
  });
  assertPrinted(run, "Cannot find module 'absent-dependency'\n");
  assertFailed(await runScript(`import {nothing} from 'hidden';`, {files: PACKAGES}), 1, /no export named nothing/);
});

test('a linked package and the helpers of an installed script are script files', async () => {
  const project = new Project({
    'packages/linked/index.js': `exports.text = sh.text('echo linked');`,
    'node_modules/tool/run.js': `echo(require('./helper.js').text, require('linked').text);`,
    'node_modules/tool/helper.js': `exports.text = sh.text('echo helper');`,
  });
  fs.symlinkSync(project.path('packages/linked'), project.path('node_modules/linked'));
  assertPrinted(await project.tooling(['node_modules/tool/run.js']), 'helper linked\n');
});

test('a compiled package with a copy of the runtime shares the calls and scopes of the script', async () => {
  const source = `exports.after = (callback) => [callback(), sh.text('echo $WORD')];`;
  const project = new Project({
    'node_modules/compiled/index.js': transform(source, {runtime: './copy/runtime.js'}),
    'main.js': `import {after} from 'compiled';
      const run = [after][0];
      echo(within({env: {WORD: 'scoped'}}, run(() => sh.text('echo callback'))));`,
  });
  for (const name of fs.readdirSync(DIST).filter((file) => file.endsWith('.js')))
    fs.cpSync(`${DIST}/${name}`, project.path(`node_modules/compiled/copy/${name}`));
  assertPrinted(await project.tooling(['main.js']), "[ 'callback', 'scoped' ]\n");
});
