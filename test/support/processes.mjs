// Small programs that let a test meet its commands, and a way to ask whether they have ended.
import {spawnSync} from 'node:child_process';
import {Project, runScript, TOOLING} from './project.mjs';
import {until} from './until.mjs';

/** They lie where every command of a project finds them. */
const PROGRAMS = {
  // stay NAME: writes its id to the file NAME, and stays for two minutes.
  'node_modules/.bin/stay': '#!/bin/sh\necho $$ >"$1.part" && mv "$1.part" "$1" && exec sleep 120',
  // after NAME…: ends once the files are there.
  'node_modules/.bin/after':
    '#!/bin/sh\nn=0; for f; do until [ -e "$f" ]; do [ $((n += 1)) -lt 3000 ] || exit 99; sleep 0.02; done; done',
  // state NAME…: says of each id in these files whether it is alive.
  'node_modules/.bin/state':
    '#!/bin/sh\nfor f; do pid=$(cat "$f") || exit; case $(ps -o stat= -p "$pid") in ""|*Z*) echo "$f ended";; *) echo "$f alive";; esac; done',
};

export const projectWith = (source, files) => new Project({'script.js': source, ...PROGRAMS, ...files});

/** `runScript`, with the programs above. */
export const run = (source, options = {}) => runScript(source, {...options, files: {...PROGRAMS, ...options.files}});

/** Starts a script, and returns once it has made the files. */
export async function startUntil(source, names, {files, ...options} = {}) {
  const project = projectWith(source, files);
  const started = project.start([...TOOLING, 'script.js'], options);
  await appear(project, ...names);
  return Object.assign(started, {project});
}

export const appear = (project, ...names) =>
  until(
    () => names.every((name) => project.has(name)),
    () => `the files ${names}`,
  );

export function isAlive(project, name) {
  const {stdout} = spawnSync('ps', ['-o', 'stat=', '-p', project.read(name).trim()], {encoding: 'utf8'});
  return /^\s*[^Z\s]/.test(stdout);
}

export const vanish = (project, ...names) =>
  until(
    () => !names.some((name) => isAlive(project, name)),
    () => `the end of ${names}`,
  );

export const lines = (...all) => all.map((line) => `${line}\n`).join('');

/** For a script: `fails(() => …)` gives what is thrown. */
export const FAILS =
  'function fails(body) { try { body(); } catch (error) { return error; } throw new Error("No error"); }\n';
