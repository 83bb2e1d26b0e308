// The built files of a linked package run as they are, where nothing is lost by that.
import fs from 'node:fs';
import {test} from 'node:test';
import {assertPrinted, Project} from '../support/project.mjs';

const BULK = `\n// ${'-'.repeat(60_000)}\n`;
/** Compiling drops comments, so the text of this function tells. */
const EACH = 'function each(fn) { /* as written */ return fn(); }';
const IS_AS_WRITTEN = "String(lib.each).includes('as written')";

async function runWith(files, script) {
  const inPackage = Object.entries(files).map(([name, text]) => [`packages/lib/${name}`, text]);
  const project = new Project({...Object.fromEntries(inPackage), 'script.js': script});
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
