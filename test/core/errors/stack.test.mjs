import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

/** Without columns and folders. */
const framesIn = (text) => text.match(/(?<=^ {4}at ).*/gm).map((frame) => frame.replace(/\/.*\/|:\d+(?=\)?$)/g, ''));

test('a trace has each frame of the script once, and no other, before and after a wait', async () => {
  for (const wait of ['', 'sleep(1);']) {
    const run = await runScript(
      `import {build} from './lib.ts';\n\nconst all = () => build();\nall();\n\n// The end.`,
      {
        files: {'lib.ts': `interface A {\n}\nexport function build(): void {\n  ${wait}\n  throw new Error('no');\n}`},
      },
    );
    assertFailed(run, 1, /Error: no/, /> +5 │ +throw new Error/);
    assert.deepEqual(framesIn(run.stderr).slice(0, 2), ['build (lib.ts:5)', 'all (script.js:3)']);
    assert.match(framesIn(run.stderr).slice(2).join(), /^(async )?script\.js:4$/);
  }
});

test('a file that fails while it is loaded shows the import that loaded it', async () => {
  const run = await runScript(`echo(1);\nimport './lib.js';\necho(2);`, {files: {'lib.js': '\n\nlet let;'}});
  assertFailed(run, 1, /SyntaxError: lib\.js:3:5/);
  assert.deepEqual(framesIn(run.stderr), ['script.js:2']);
});

test('a syntax error in the entry shows its place and no frames', async () => {
  const run = await runScript('\nconst = 1;');
  assertFailed(run, 1, /^✖ SyntaxError: script\.js:2:7: .*\n\n.*\n> +2 │ const = 1;\n +│ {7}\^\n$/);
});

test('error.stack has original lines inside the script too, for the errors of Node as well', async () => {
  const run = await runScript(`function load() {
      return readFile('gone');
    }
    try { load(); } catch (error) { echo(error.stack); }`);
  assert.deepEqual(framesIn(run.stdout), ['load (script.js:2)', 'script.js:4']);
});

test('a failed assertion has its code once, and does not quote the runtime', async () => {
  const run = await runScript(`const assert = require('node:assert');
    try { assert(!exists('.')); } catch (error) { echo(error.stack); }`);
  assert.match(run.stdout, /^AssertionError \[ERR_ASSERTION\]: /);
  assert.doesNotMatch(run.stdout, /Reflect/);
});

test('a call in a chain over several lines is on the line of its name', async () => {
  assertFailed(await runScript(`sh\n  .with({})\n  .text('exit 2');`), 2, /at script\.js:3:4/);
});

test('the frames of a library are kept, and a library can still read call sites', async () => {
  const files = {
    'node_modules/lib/index.js': `exports.fail = () => { throw new Error('library'); };
      exports.caller = () => {
        const kept = Error.prepareStackTrace;
        Error.prepareStackTrace = (_, sites) => sites;
        const [site] = new Error().stack;
        Error.prepareStackTrace = kept;
        return typeof site.getFileName();
      };`,
  };
  assertPrinted(await runScript(`echo(require('lib').caller());`, {files}), 'string\n');
  const run = await runScript(`require('lib').caller();\nrequire('lib').fail();`, {files});
  assertFailed(run, 1, /node_modules\/lib\/index\.js:1/, /script\.js:2:/);
});

test('the code frame shows the text that ran, even if the script has changed its own file', async () => {
  assertFailed(await runScript(`writeFile(__filename, '');\nnull.x;`), 1, /> +2 │ null\.x;/);
});
