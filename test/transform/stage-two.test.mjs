// Syntax that some supported versions of Node lack.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../support/project.mjs';

test('using declarations work with steps in and around them', async () => {
  const run = await runScript(`
    const held = (name) => ({
      [Symbol.dispose]() { sh\`echo closed \${name}\`; },
      async [Symbol.asyncDispose]() { sh\`echo awaited \${name}\`; },
    });
    function work() { using it = held('a'); return sh.text('echo value'); }
    echo(work());
    { await using it = held('b'); }
    using last = held('c');
    echo('end');`);
  assertPrinted(run, 'closed a\nvalue\nawaited b\nend\nclosed c\n');
});

test('new regular expressions work, and errors keep their lines', async () => {
  const run = await runScript(`echo(/(?i:a)b/.test('Ab'), /(?i:a)b/.test('AB'));
    echo(/(?<letter>a)|(?<letter>b)/.exec('b').groups.letter);
    sh('exit 3');`);
  assertFailed(run, 3, /script\.js:3:5/);
  assert.equal(run.stdout, 'true false\nb\n');
});

test('a fault that only Node can see is a syntax error with its place, and nothing runs', async () => {
  const run = await runScript(`echo('ran');\nconst pattern = /(?<a/;`);
  assertFailed(run, 1, /SyntaxError: script\.js:2:17: Invalid regular expression/);
  assert.equal(run.stdout, '');
});
