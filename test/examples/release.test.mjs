import assert from 'node:assert/strict';
import {once} from 'node:events';
import {createServer} from 'node:http';
import {json} from 'node:stream/consumers';
import {test} from 'node:test';
import {assertFailed, Project} from '../support/project.mjs';
import {example, GIT_ENV, inShell} from './support.mjs';

async function startRegistry(context) {
  const published = [];
  const server = createServer(async (request, response) => {
    if (request.method === 'PUT') published.push(...Object.keys((await json(request)).versions));
    response.writeHead(request.method === 'PUT' ? 201 : 404, {'content-type': 'application/json'}).end('{}');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  context.after(() => server.close());
  return {address: `//127.0.0.1:${server.address().port}/`, published};
}

test('release.js rehearses, refuses a dirty tree, then publishes once, tags, and resumes a push that failed', async (context) => {
  const {address, published} = await startRegistry(context);
  const origin = new Project();
  const project = new Project({
    'package.json': JSON.stringify({name: 'widget', version: '1.2.3', scripts: {test: 'echo token $NPM_TOKEN'}}),
    '.npmrc': `${address}:_authToken=\${NPM_TOKEN}\nupdate-notifier=false\n`,
  });
  await inShell(origin, 'git init -q --bare');
  await inShell(
    project,
    `git init -q -b main; git add -A; git commit -qm First; git tag v1.2.3
     git commit -q --allow-empty -m 'Quote "$HOME" safely'
     git remote add origin '${origin.dir}'; git push -qu origin main`,
  );
  const env = {...GIT_ENV, NPM_TOKEN: 'hush-hush', npm_config_registry: `http:${address}`};
  const release = (flags, ...args) => project.tooling([...flags, example('release.js'), ...args], {env});

  const rehearsal = await release(['--dry-run'], 'minor', '--yes');
  assert.equal(rehearsal.status, 0, rehearsal.stderr);
  assert.match(rehearsal.stdout + rehearsal.stderr, /npm version 1\.3\.0[^]*npm publish/);
  assert.equal((await release([], 'minor')).status, 1, 'no answer means no');
  assert.deepEqual([await inShell(project, 'git status --porcelain'), published], ['', []]);

  project.write({'stray.txt': ''});
  assertFailed(await release([], 'minor', '--yes'), 1, /uncommitted changes/);
  await inShell(project, 'rm stray.txt');

  origin.write({'hooks/pre-receive': '#!/bin/sh\nexit 1\n'});
  const refused = await release([], 'minor', '--yes');
  assertFailed(refused, 1, /Push +failed/, /tooling --resume \S*release\.js minor --yes\n$/);
  assert.match(refused.stdout, /^token \*\*\*$/m);
  await inShell(origin, 'rm hooks/pre-receive');
  const {status, stderr} = await release(['--resume'], 'minor', '--yes');
  assert.equal(status, 0, stderr);
  assert.deepEqual(published, ['1.3.0']);
  assert.equal(await inShell(origin, 'git show v1.3.0:CHANGELOG.md'), '## 1.3.0\n\n- Quote "$HOME" safely\n');
});
