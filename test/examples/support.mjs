import assert from 'node:assert/strict';
import path from 'node:path';
import {ROOT} from '../support/project.mjs';

export const example = (name) => path.join(ROOT, 'examples', name);

/** Keeps the user's own git settings, such as signing, out of a test. */
export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
};

export async function inShell(project, command) {
  const {status, stdout, stderr} = await project.exec(['sh', '-ec', command], {env: GIT_ENV});
  assert.equal(status, 0, stderr);
  return stdout;
}
