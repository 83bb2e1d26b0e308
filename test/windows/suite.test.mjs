// Runs tests on a Windows Node: the machine's own, or else one under Wine.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {after, before, describe, test} from 'node:test';
import {hasWine, install, stop, windowsNode} from '../../scripts/wine.mjs';
import {needs} from '../support/needs.mjs';
import {ROOT} from '../support/project.mjs';

const OWN = ['programs', 'tasks', 'loading', 'quoting-property', 'shells', 'files', 'scopes'];
/** Those of the other tests that need no program of Unix, no link and no signal. */
const SHARED = ['modules/imports', 'modules/circles', 'globals/kit/request/answers'];
const FILES = [...OWN.map((name) => `windows/${name}.mjs`), ...SHARED.map((name) => `${name}.test.mjs`)];

const IS_WINDOWS = process.platform === 'win32';

function ownNode(args, options) {
  const env = {...process.env, NODE_TEST_CONTEXT: undefined};
  const {status, stdout, stderr} = spawnSync(process.execPath, args, {...options, env, encoding: 'utf8'});
  return {status, output: stdout + stderr};
}

const WINE = needs('Wine, on x86-64 Linux', IS_WINDOWS || hasWine());

describe('on Windows', {concurrency: 2}, () => {
  if (!IS_WINDOWS && !WINE.skip) {
    before(install);
    after(stop);
  }
  for (const file of FILES) {
    test(file, WINE, async (t) => {
      const args = ['--test-reporter=spec', `test/${file}`];
      const {status, output} = await (IS_WINDOWS ? ownNode : windowsNode)(args, {cwd: ROOT, timeout: 600_000});
      assert.equal(status, 0, output);
      assert.match(output, /^ℹ pass [1-9]/m);
      t.diagnostic(output.match(/(?<=^ℹ )(pass|skipped) \d+/gm).join(', '));
    });
  }
});
