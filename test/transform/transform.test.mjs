import assert from 'node:assert/strict';
import {createRequire, SourceMap} from 'node:module';
import {test} from 'node:test';
import transform from '../../dist/index.mjs';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';

const runHost = (name, code, files) => new Project({[name]: code, ...files}).link().exec([NODE, name]);
const pipe = (code, project = new Project()) => project.exec([NODE], {input: code});

test('the package is transform under require, and has it as default and named export under import', async () => {
  const required = createRequire(import.meta.url)('tooling-js');
  const imported = await import('tooling-js');
  assert.deepEqual([required, imported.default, imported.transform], [transform, transform, transform]);
});

const HOST = `
  const running = eval(transform('echo("started"); return sh.text("echo one") + require("./lib.js").two;'));
  console.log(running instanceof Promise);
  running.then(async (value) => {
    console.log(value, await (0, eval)(transform('return exists(".")')));
    await eval(transform('\\nsh("exit 3")', {filename: 'named.js'})).catch((error) => console.log(error.code, /named.js:2:1/.test(error.stack)));
  });`;

test('eval starts the script at once, and gives a promise of what it returns or throws', async () => {
  const files = {'lib.js': `export const two = sh.text('echo two');`};
  const printed = 'started\ntrue\nonetwo true\n3 true\n';
  assertPrinted(await runHost('host.cjs', `const transform = require('tooling-js');${HOST}`, files), printed);
  assertPrinted(await runHost('host.mjs', `import transform from 'tooling-js';${HOST}`, files), printed);
});

test('what it adds has no single quote or backslash, so it can be echoed to node in any folder', async () => {
  const source = `import path, * as all from "node:path"; export * from "node:os"; export default class { run() { return super.toString(sh("true")); } }
    const é = (...words) => sh.text\`echo \${words}\`;
    try { echo(é("a", "é"), parallel([path.sep].map((x) => é(x)))[0], (await import("node:os")).EOL.length); } catch {} finally { é?.(1); }`;
  const code = transform(source, {filename: `it's a \\ "name".js`, sourceMaps: true});
  assert.doesNotMatch(code, /['\\]/);
  assertPrinted(await new Project().exec(['sh', '-c', `echo '${code}' | "$0"`, NODE]), 'a é / 1\n');
});

test('with exit, an uncaught error is reported as the command does it', async () => {
  const source = `defer(echo('tidied'));\nsh('exit 9');`;
  const run = await pipe(transform(source, {filename: 'deploy.js', exit: true}));
  assertFailed(run, 9, /deploy\.js:2:1/);
  assert.equal(run.stdout, 'tidied\n');
  assert.notEqual((await pipe(transform(source))).status, 0);
  assert.equal((await pipe(transform('exit(5)'))).status, 5);
});

test('the output loads the runtime by the specifier that is given', async () => {
  const code = transform(`sh('echo moved')`, {runtime: 'tooling-js/runtime'});
  assert.doesNotMatch(code, /dist/);
  assertPrinted(await pipe(code, new Project().link()), 'moved\n');
});

test('sourceMaps appends a map that leads to the original', () => {
  const code = transform('let a: number;\n\necho("marker");', {filename: 'a.ts', sourceMaps: true});
  const map = JSON.parse(Buffer.from(/base64,(.*)\n$/.exec(code)[1], 'base64'));
  const lines = code.split('\n');
  const line = lines.findIndex((text) => text.includes('marker'));
  const {originalSource, originalLine} = new SourceMap(map).findEntry(line, lines[line].indexOf('echo'));
  assert.deepEqual([originalSource, originalLine], ['a.ts', 2]);
});

test('bad input is an error that names it', () => {
  assert.throws(() => transform(Buffer.from('')), /the source must be a string/);
  assert.throws(() => transform('', {sourceMap: true}), /no option 'sourceMap'\. Did you mean sourceMaps\?/);
  assert.throws(() => transform('', {exit: 1}), /exit must be true or false/);
  assert.throws(() => transform('\nif (', {filename: 'a.js'}), {name: 'SyntaxError', message: /^a\.js:2:5: /});
  assert.throws(() => transform('\n\n/(/', {filename: 'a.js'}), {name: 'SyntaxError', message: /^a\.js:3:1: /});
  assert.throws(() => transform('echo(<b/>)', {filename: 'a.js'}), /a\.js:1:6: This syntax \(jsx\)/);
});

test('compiled code runs again by every way in, with its original lines', async () => {
  const project = new Project({
    'source.js': 'const say = (word) => sh.text`echo ${word}`;\necho(parallel(say(1), say(2)));\nsh("exit 3");',
  }).link();
  const {stdout: code} = await project.tooling(['--compile', 'source.js']);
  project.write({'compiled.js': code, 'twice.js': transform(code), 'imports.js': `import './compiled.js';`});
  const ways = [
    [NODE, 'compiled.js'],
    [NODE, 'twice.js'],
    [NODE, '-r', 'tooling-js/register', 'compiled.js'],
    [...TOOLING, 'compiled.js'],
    [...TOOLING, 'imports.js'],
  ];
  for (const argv of ways) {
    const run = await project.exec(argv);
    assertFailed(run, 3, /source\.js:3:1/);
    assert.equal(run.stdout, "[ '1', '2' ]\n");
  }
});

test('the output grows in step with the input, however deep functions are nested', () => {
  const nested = (depth) => transform(`exports.a = ${'(f) => f('.repeat(depth)}1${')'.repeat(depth)}`).length;
  assert.ok(nested(80) < 3 * nested(40));
});
