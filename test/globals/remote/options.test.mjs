import assert from 'node:assert/strict';
import {test} from 'node:test';
import {runScript} from '../../support/project.mjs';

const REFUSED = [
  [`ssh('-v')`, /^ssh: the destination must be a name .* does not start with -, but is '-v'/],
  [`docker('--help')`, /^docker: the container must be a name/],
  [`kube('-q')`, /^kube: the pod must be a name/],
  [`docker('id\\n')`, /^docker: the container must be a name on one line/],
  [`ssh('')`, /^ssh: the destination must be/],
  [`ssh()`, /but is undefined/],
  [`ssh('box', {port: 70000})`, /^ssh: the option port must be a number from 1 to 65535/],
  [`ssh('box', {identiy: 'key'})`, /^ssh: there is no option 'identiy'.*identity/],
  [`docker('box', {user: '-t'})`, /^docker: the option user must be/],
  [`kube('box', {user: 'me'})`, /^kube: there is no option 'user'/],
  [`box('true', {sudo: '-s'})`, /^sh: the option sudo must be true, false or the name of a user/],
  [`sh('true', {sudo: true})`, /^sh: there is no option 'sudo'/],
  [`kube('box').tunnel(0)`, /^tunnel: the port must be a number from 1 to 65535/],
  [`kube('box').tunnel(80, 8080)`, /^tunnel takes only the far port/],
  [`box.upload('script.js')`, /^upload: the remote path must be/],
  [`box.download('file', 3)`, /^download: the local path must be/],
  [`box('true', {env: {'a-b': 1}})`, /^The variable a-b cannot be sent/],
  [`box('true', {cwd: 'a\\0b'})`, /null character/],
  [
    `box('true', {spawn: {env: {A: '1'}}})`,
    /^spawn\.env is for a process on this machine, not on box\. Use the option env/,
  ],
  [`box('true', {spawn: {uid: 1}})`, /^spawn\.uid is for a process on this machine/],
];

test('bad input is a TypeError that names the cause, and starts no client', async () => {
  const source = `const box = docker('box');
  for (const attempt of [${REFUSED.map(([code]) => `() => ${code}`)}]) {
    try { attempt(); echo('accepted'); } catch (error) { echo(error.name, error.message); }
  }`;
  const {stdout, stderr, project} = await runScript(source, {
    files: {'bin/docker': '#!/bin/sh\n: >started\n'},
    env: {PATH: 'bin'},
  });
  const lines = stdout.trimEnd().split('\n');
  assert.equal(lines.length, REFUSED.length, stdout + stderr);
  for (const [index, [code, message]] of REFUSED.entries()) {
    assert.match(lines[index], /^TypeError /, code);
    assert.match(lines[index].slice('TypeError '.length), message);
  }
  assert.equal(project.has('started'), false);
});
