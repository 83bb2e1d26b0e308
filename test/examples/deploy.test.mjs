import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {needs} from '../support/needs.mjs';
import {assertFailed, Project} from '../support/project.mjs';
import {hasSshd, startSshd} from '../support/sshd.mjs';
import {example} from './support.mjs';

const build = (version, health) => ({
  'build/version': `${version}\n`,
  'build/restart': '#!/bin/sh\ncat current/version >> restarts\n',
  'build/healthy': `#!/bin/sh\nexit ${health}\n`,
});

test(
  'deploy.js activates a healthy build, and rolls back a sick one',
  needs('openssh-server', hasSshd),
  async (context) => {
    const server = await startSshd(new Project().dir);
    context.after(server.stop);
    const project = new Project(build(1, 0));
    const flags = ['--ssh-config', server.config, '--root', project.path('the app')];
    const deploy = () => project.tooling([example('deploy.js'), 'build', 'box', ...flags]);

    const first = await deploy();
    assert.equal(first.status, 0, first.stderr);
    project.write(build(2, 9));
    assertFailed(await deploy(), 9, /current\/healthy/, /box +failed/);
    assert.equal(project.read('the app/restarts'), '1\n2\n1\n');
    assert.equal(project.read('the app/current/version'), '1\n');
  },
);

test(
  'deploy.js resumes with the hosts that are left, under the same release',
  needs('openssh-server', hasSshd),
  async (context) => {
    const server = await startSshd(new Project().dir);
    context.after(server.stop);
    // The one machine stands for both hosts, and cannot restart a second time until it is mended.
    const restart = '#!/bin/sh\nreadlink current >>restarts; [ $(wc -l <restarts) = 1 ] || [ -e mended ]\n';
    const project = new Project({...build(1, 0), 'build/restart': restart});
    const args = ['build', 'box', 'box', '--batch', '1', '--ssh-config', server.config, '--root', project.path('app')];
    assertFailed(await project.tooling([example('deploy.js'), ...args]), 1, /tooling --resume/);
    project.write({'app/mended': '', 'app/restarts': ''});
    const {status, stderr} = await project.tooling([example('deploy.js'), ...args, '--resume']);
    assert.equal(status, 0, stderr);
    assert.deepEqual(
      project.read('app/restarts').trim().split('\n'),
      fs.readdirSync(project.path('app/releases')).map((name) => `releases/${name}`),
    );
  },
);
