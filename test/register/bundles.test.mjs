import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {DIST, NODE, Project} from '../support/project.mjs';

for (const [way, args] of [
  ['the command', ['copy/tooling.js']],
  ['the hook', ['-r', './copy/register.js']],
]) {
  test(`under ${way}, a script that removes the package still gets its report`, async () => {
    const project = new Project({'script.js': "sh('rm -r node_modules/copy'); sh('exit 5');"});
    const copy = project.path('node_modules/copy');
    fs.cpSync(DIST, copy, {recursive: true, filter: (file) => !file.endsWith('types')});
    const start = args.map((arg) => arg.replace('copy/', 'node_modules/copy/'));
    const {status, stderr} = await project.exec([NODE, ...start, 'script.js']);
    assert.equal(status, 5, stderr);
    assert.match(stderr, /Command failed with status 5: exit 5\n +at script\.js:1/);
  });
}
