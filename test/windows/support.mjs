import {createRequire} from 'node:module';
import path from 'node:path';
import {NODE, Project} from '../support/project.mjs';

export const SHOW = '#!/usr/bin/env node\nconsole.log(JSON.stringify(process.argv.slice(2)));';

/** For a script: hides any Git that the machine has, so that there is nothing but Node and Windows. */
export const ONLY_NODE = `
  env.PATH = [path.dirname(process.execPath), env.SystemRoot + '\\\\System32'].join(';');
  delete env.ProgramFiles;
  delete env.LOCALAPPDATA;
`;

export const batch = (...lines) => lines.map((line) => `${line}\r\n`).join('');

const cmdShim = createRequire(path.join(path.dirname(NODE), 'node_modules/npm/'))('cmd-shim');

/** A project in which npm's own code has written a shim for each of `programs`. */
export async function withShims(programs, files) {
  const project = new Project(files);
  for (const [name, target] of Object.entries(programs))
    await cmdShim(path.resolve(project.dir, target), project.path(`node_modules/.bin/${name}`));
  return project;
}
