// The far sides that the tests drive. All share this machine's files and processes, so a test can look at them.
import assert from 'node:assert/strict';
import {execFileSync, spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {after, describe} from 'node:test';
import {needs} from '../../support/needs.mjs';
import {Project, TOOLING} from '../../support/project.mjs';
import {hasSshd, startSshd} from '../../support/sshd.mjs';
import {until} from '../../support/until.mjs';

export const findProgram = (name) =>
  process.env.PATH.split(':')
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));

export const BUSYBOX = findProgram('busybox');
export const SSHD = needs('openssh-server', hasSshd);

const servers = [];
after(() => servers.forEach((server) => server.stop()));

/** A real OpenSSH server. `connect` is the code that makes its runner, given the code of more options. */
export async function sshMachine(settings) {
  const folder = new Project();
  const server = await startSshd(folder.dir, settings);
  servers.push(server);
  return {
    ...server,
    folder,
    home: folder.path('home'),
    connect: (options = '') => `ssh('box', {config: ${JSON.stringify(server.config)}, ${options}})`,
    connections: () => folder.read('log').match(/^Accepted publickey/gm)?.length ?? 0,
  };
}

export function linkBusybox(folder, target = BUSYBOX) {
  fs.mkdirSync(folder, {recursive: true});
  for (const name of execFileSync(BUSYBOX, ['--list'], {encoding: 'utf8'}).trim().split('\n'))
    if (name !== 'busybox') fs.symlinkSync(target, path.join(folder, name));
}

/**
 * Takes the place of docker or kubectl. As with an engine, the far process has its own environment, is no descendant
 * of the client, and outlives it.
 */
function standIn(folder, client, global, farPath) {
  folder.write({
    'home/.keep': '',
    [`client/${client}`]: `#!/bin/sh
echo "$*" >>${folder.path('calls')}
while [ "$1" != sh ]; do shift; done
ended=$(mktemp -u ${folder.path('ended-XXXXXXXX')}); mkfifo $ended
exec 3<&0
cd ${folder.path('home')}
env -i HOME=$PWD PATH=${farPath} ${findProgram('setsid')} -f sh -c 'exec 6>$0; "$@" 6>&-; echo $? >&6' $ended "$@" <&3 3<&-
read -r status <$ended
exit $status
`,
  });
  return {
    folder,
    home: folder.path('home'),
    env: {PATH: `${folder.path('client')}:${process.env.PATH}`},
    connect: (options = '') => `${global}('box', {${options}})`,
  };
}

/** It has BusyBox and nothing else. */
export function dockerMachine(client = 'docker') {
  const folder = new Project();
  linkBusybox(folder.path('bin'));
  return standIn(folder, client, 'docker', folder.path('bin'));
}

/** Its sh is bash, as on Red Hat. */
export function kubeMachine() {
  const folder = new Project();
  fs.mkdirSync(folder.path('bin'));
  fs.symlinkSync(findProgram('bash'), folder.path('bin/sh'));
  return standIn(folder, 'kubectl', 'kube', `${folder.path('bin')}:/usr/bin:/bin`);
}

export const STAND_IN = needs('busybox-static and setsid', Boolean(BUSYBOX && findProgram('setsid')));

/** Declares the same tests for each back end. They are given a function that returns the machine. */
export function onEveryMachine(declare) {
  const kinds = [
    ['ssh, on a real server', SSHD, sshMachine],
    ['docker, on BusyBox through a stand-in client', STAND_IN, dockerMachine],
    ['kube, through a stand-in client', STAND_IN, kubeMachine],
  ];
  for (const [name, options, make] of kinds) {
    let machine;
    describe(name, options, () => declare(() => (machine ??= make())));
  }
}

/** A project whose script has the runner `box`, working in the project's folder `far`. The script keeps its lines. */
export function projectOn(machine, source, files = {}) {
  const project = new Project(files);
  fs.mkdirSync(project.path('far'), {recursive: true});
  const box = machine.connect(`cwd: ${JSON.stringify(project.path('far'))}`);
  return project.write({'script.js': `const box = ${box}; ${source}`});
}

export function startOn(machine, source, {files, flags = [], env, ...options} = {}) {
  const project = projectOn(machine, source, files);
  const run = project.start([...TOOLING, ...flags, 'script.js'], {...options, env: {...machine.env, ...env}});
  return Object.assign(run, {project});
}

export async function runOn(machine, source, options) {
  const {ended, project} = startOn(await machine, source, options);
  return {...(await ended), project};
}

export function isAlive(pid) {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], {encoding: 'utf8'}).stdout);
}

/** Waits for a far command to write its process id to this file of the project. */
export function pidIn(project, file) {
  return until(() => project.has(file) && Number(project.read(file)));
}

export async function assertGone(project, ...files) {
  for (const file of files) assert.equal(isAlive(await pidIn(project, file)), false, `${file} is still running`);
}

/** For a script: `written(file)` waits until a far command has written to it. */
export const WRITTEN = `function written(file) { while (!exists(file) || readFile(file) === '') sleep(10); }`;
