import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, runScript} from '../../support/project.mjs';

test('a wrong option is named, with what was meant or what there is', async () => {
  const run = await runScript(`
    for (const options of [{dealy: 1}, {colour: 1}, {toString: 1}, {max: '3'}, {max: Promise.resolve(3)}, [], {max: undefined}]) {
      try { echo(retry(options, 'accepted')); } catch (error) { echo(error.message); }
    }`);
  const expected = [
    /no option 'dealy'\. Did you mean delay\?$/,
    /no option 'colour'\. The options are max, /,
    /no option 'toString'/,
    /option max must be a whole number, 1 or more, but is '3'\.$/,
    /but is a promise\.$/,
    /options must be an object, but is \[\]\.$/,
    /^accepted$/,
  ];
  const lines = run.stdout.split('\n');
  expected.forEach((pattern, index) => assert.match(lines[index], pattern));
});

test('a mistyped global gets the nearest name, and a name is not suggested for itself', async () => {
  assertFailed(await runScript(`readfile('a');`), 1, /readfile is not defined\. Did you mean readFile\?/);
  assertFailed(await runScript(`new Function('glob()')();`), 1, /glob is not defined\n/);
});
