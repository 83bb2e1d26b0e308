import assert from 'node:assert/strict';
import {test} from 'node:test';
import {runScript} from '../support/project.mjs';

test('the command refuses Bun in one line', async () => {
  const {status, stdout, stderr} = await runScript(`echo('ran')`, {
    files: {'bun.cjs': `process.versions.bun = '1.0.0';`},
    env: {NODE_OPTIONS: '--require ./bun.cjs'},
  });
  assert.deepEqual([status, stdout], [2, '']);
  assert.match(stderr, /^tooling runs on Node\.js, not on Bun\..*\n$/);
});
