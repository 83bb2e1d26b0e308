// A real container, made of BusyBox alone. Podman keeps its state in the test's folder.
import fs from 'node:fs';
import {test} from 'node:test';
import {needs} from '../../support/needs.mjs';
import {assertPrinted, Project} from '../../support/project.mjs';
import {BUSYBOX, dockerMachine, findProgram, linkBusybox, STAND_IN} from './machines.mjs';

/** It looks at the far side only through the runner. */
const TOUR = {
  'site/a b/$x': 'page',
  'script.js': `const box = docker('box', {engine: './engine'});
  const odd = "a 'b' $c";
  box('echo "\${BASH_VERSION-no bash} $WORD $(cat)"', {env: {WORD: odd}, input: 'fed'});
  echo(box('exit 125', {complex: true}).code);
  box.upload('site', odd);
  box.download(odd, 'back');
  echo(box.text('ls', {cwd: odd}), readFile('back/a b/$x'));
  const job = box.start('sleep 300 & echo "ready $!"; wait', {quiet: true});
  const [, pid] = job.waitFor(/ready (\\d+)\\n/);
  job.kill();
  echo(box.ok\`grep -qs '^State:.[^Z]' /proc/\${pid}/status\`);`,
};
const PRINTED = "no bash a 'b' $c fed\n125\na b page\nfalse\n";

test('the tour of a container holds on BusyBox through a stand-in client', STAND_IN, async () => {
  const {folder} = dockerMachine();
  const project = new Project({...TOUR, engine: folder.read('client/docker')});
  assertPrinted(await project.tooling(['script.js']), PRINTED);
});

const PODMAN = needs(
  'podman, runc and busybox-static',
  Boolean(BUSYBOX && findProgram('podman') && findProgram('runc')),
);

test('the tour of a container holds on podman', PODMAN, async (context) => {
  const project = new Project(TOUR);
  const folders = ['root', 'runroot', 'tmpdir'].map((name) => `--${name} ${project.path(name)}`).join(' ');
  // crun refuses a machine that has both versions of cgroups.
  const settings = '--runtime runc --storage-driver vfs --cgroup-manager cgroupfs --events-backend none';
  project.write({engine: `#!/bin/sh\nexec podman ${folders} ${settings} "$@"\n`});
  linkBusybox(project.path('files/bin'), 'busybox');
  fs.copyFileSync(BUSYBOX, project.path('files/bin/busybox'));

  // Either variable would make podman the client of another service.
  const options = {env: {CONTAINER_HOST: undefined, CONTAINER_CONNECTION: undefined}};
  const podman = (...args) => project.exec([project.path('engine'), ...args], options);
  // By default podman asks for higher limits than many machines allow.
  const modest = '--network none --ulimit nofile=1024:1024 --ulimit nproc=4096:4096'.split(' ');
  try {
    const rootfs = ['--rootfs', project.path('files')];
    const started = await podman('run', '--detach', '--name', 'box', ...modest, ...rootfs, '/bin/sleep', '300');
    const probe = started.status === 0 ? await podman('exec', 'box', 'true') : started;
    if (probe.status !== 0) return context.skip(`skipped: no container can start here. ${probe.stderr.trim()}`);
    assertPrinted(await project.tooling(['script.js'], options), PRINTED);
  } finally {
    await podman('rm', '--force', '--time', '0', 'box');
  }
});
