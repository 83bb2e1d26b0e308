import assert from 'node:assert/strict';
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
