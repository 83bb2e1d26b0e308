import assert from 'node:assert/strict';
import {test} from 'node:test';
import {DIST, Project} from '../support/project.mjs';
import {example, GIT_ENV, inShell} from './support.mjs';

test('pre-commit.js, installed as a hook, judges what is staged', async () => {
  const bin = new Project();
  await inShell(bin, `ln -s '${DIST}/tooling.js' tooling`);
  const project = new Project({
    'good.json': '{}',
    "it's $bad.json": '{',
    'merge.txt': `${'<'.repeat(7)} HEAD\n`,
    'large.bin': Buffer.alloc(1_000_001),
  });
  await inShell(project, `git init -q; mkdir -p .git/hooks; cp '${example('pre-commit.js')}' .git/hooks/pre-commit`);
  await inShell(project, 'git add -A');
  project.write({'good.json': 'broken, but not staged'});
  const env = {...GIT_ENV, PATH: `${bin.dir}:${process.env.PATH}`};
  const commit = () => project.exec(['git', 'commit', '-qm', 'Try'], {env});

  const {status, stderr} = await commit();
  const expected = "it's $bad.json is not valid JSON\nlarge.bin is larger than 1 MB\nmerge.txt has a conflict marker\n";
  assert.deepEqual({status, stderr}, {status: 1, stderr: expected});

  await inShell(project, 'git rm -q --cached it* large.bin merge.txt');
  assert.equal((await commit()).status, 0);
});
