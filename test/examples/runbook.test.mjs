import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertPrinted, Project} from '../support/project.mjs';
import {example, inShell} from './support.mjs';

test('runbook.md archives the old logs and keeps the new', async () => {
  const project = new Project({'logs/new.log': 'new', 'logs/web/old one.log': 'old'});
  fs.utimesSync(project.path('logs/web/old one.log'), 0, 0);

  assert.equal((await project.tooling(['--dry-run', example('runbook.md')])).status, 0);
  assert.deepEqual([project.has('logs/web/old one.log'), project.has('archive')], [true, false]);

  const {status, stdout} = await project.tooling([example('runbook.md')]);
  assert.equal(status, 0);
  assert.match(stdout, /^1 old logs\n.*\slogs\n/);
  assert.equal(await inShell(project, 'tar -tzf archive/*; find logs -type f'), 'logs/web/old one.log\nlogs/new.log\n');
  assertPrinted(await project.tooling([example('runbook.md')]), '0 old logs\n');
});
