// The built files of a linked package run as they are, where nothing is lost by that.
import fs from 'node:fs';
import {test} from 'node:test';
import {assertPrinted, Project} from '../support/project.mjs';

const BULK = `\n// ${'-'.repeat(60_000)}\n`;
/** Compiling drops comments, so the text of this function tells. */
const EACH = 'function each(fn) { /* as written */ return fn(); }';
const IS_AS_WRITTEN = "String(lib.each).includes('as written')";

async function runWith(files, script, others = {}) {
  const inPackage = Object.entries(files).map(([name, text]) => [`packages/lib/${name}`, text]);
  const project = new Project({...Object.fromEntries(inPackage), ...others, 'script.js': script});
  fs.mkdirSync(project.path('node_modules'));
  fs.symlinkSync('../packages/lib', project.path('node_modules/lib'));
  return project.tooling(['script.js']);
}

test('a large package that names no global is not compiled, though it binds such names', async () => {
  const files = {
    'index.js': "module.exports = {...require('./each.js'), sep: require('node:path').sep};",
    'each.js': `${EACH} exports.each = each; ${BULK}
      exports.own = function (read) { if (read) { var open = {sh: read}; } return open.sh + path; }; const path = '!';`,
  };
  const script = `import lib from 'lib'; ['a'].forEach(() => sh('true')); echo(${IS_AS_WRITTEN}, lib.own(1), lib.sep);`;
  assertPrinted(await runWith(files, script), 'true 1! /\n');
});

test('nor is a bundled ES module, whose exports stay live and whose lines stay in place', async () => {
  const bundle = `#!/usr/bin/env node
    import path, {sep as separator} from 'node:path';
    export ${EACH}
    export let count = 0, self = this;
    const next = () => count++, place = () => new Error().stack.split('\\n')[1].split(':').at(-2);
    export {next,
      place as 'the place'};
    export default [path.sep, separator] ${BULK}`;
  const script = `import seps, * as lib from 'lib'; lib.next();
    echo(${IS_AS_WRITTEN}, lib.count, lib.self, seps.join(), lib['the place']());`;
  assertPrinted(await runWith({'index.js': bundle}, script), 'true 1 undefined /,/ 5\n');
});

test('one that is handed a step is compiled, and the step suspends', async () => {
  const script = `import * as lib from 'lib'; echo(parallel(lib.each(() => sh.text('echo step')), 0)[0]);`;
  assertPrinted(await runWith({'index.js': `export ${EACH} ${BULK}`}, script), 'step\n');
});

test('so is one that requires a file that names a global', async () => {
  const files = {
    'index.js': `const {say} = require('./say.js'); exports.run = () => say(); ${BULK}`,
    'say.js': "{ let sh; } exports.say = () => sh.text('echo step');",
  };
  assertPrinted(await runWith(files, "echo(parallel(require('lib').run(), 0)[0]);"), 'step\n');
});

test('later files that keep their steps from it, and other such packages, leave it as it is', async () => {
  const script = `import './a.js'; import {timed} from './b.js'; import * as lib from 'lib'; import * as more from 'lib/more.js';
    timed(() => sh('true')); echo(${IS_AS_WRITTEN}, String(more.each) === String(lib.each));`;
  const others = {
    'a.js': "import 'lib';",
    'b.js': "import {each} from 'lib'; export function timed(fn) { each(() => 1); fn(); sh('true'); }",
  };
  const source = `export ${EACH} ${BULK}`;
  assertPrinted(await runWith({'index.js': source, 'more.js': source}, script, others), 'true true\n');
});

test('a faulty file that is never loaded does no harm', async () => {
  const script = "require('lib'); if (argv.length) require('./faulty.js'); echo('done');";
  assertPrinted(await runWith({'index.js': `export ${EACH} ${BULK}`}, script, {'faulty.js': '('}), 'done\n');
});

// Two commands meet at a FIFO, so neither ends unless both run at once.
const meeting = (way) => `const meet = (side) => sh(side ? 'read line <fifo' : 'echo >fifo'), way = (side) => ${way};
  sh('mkfifo fifo'); timeout('20s', parallel(way(0), way(1))); echo('met');`;
const HANDS = `const lib = require('lib'); ${meeting('lib.each(() => meet(side))')}`;

/** The rest of a script whose first import has loaded the package, and its other files. */
const LATER = {
  'a later import': ["import './b.js';", {'b.js': HANDS}],
  'a file that a later one loads': ["await import('./b.js');", {'b.js': "require('./c.js');", 'c.js': HANDS}],
  'a file whose name is computed': ["require(['.', 'b.js'].join('/'));", {'b.js': HANDS}],
  'a file that createRequire loads': [
    `const b = require('node:module').createRequire(__filename)('./b.js'); ${meeting('b.way(side)')}`,
    {'b.js': "exports.way = (side) => require('lib').each(() => sh(side ? 'read line <fifo' : 'echo >fifo'));"},
  ],
  'a file that the script writes': ["cp('b.txt', 'b.js'); require('./b.js');", {'b.txt': HANDS}],
  'the entry': [HANDS],
  'a file that passes its exports on': [
    `import {each} from './a.js'; import './b.js'; ${meeting('each(() => meet(side))')}`,
    {'b.js': 'export function each(fn) {}'},
  ],
  'a method with the name of a built-in one': [
    `import {make} from './a.js'; ${meeting('make().forEach(() => meet(side))')}`,
  ],
};

for (const [name, [script, others]] of Object.entries(LATER)) {
  test(`a step suspends in a package that has loaded, and gets it through ${name}`, async () => {
    const files = {'index.js': `export ${EACH} export const make = () => ({forEach(fn) { fn(); }}); ${BULK}`};
    const run = await runWith(files, `import './a.js'; ${script}`, {'a.js': "export * from 'lib';", ...others});
    assertPrinted(run, 'met\n');
  });
}
