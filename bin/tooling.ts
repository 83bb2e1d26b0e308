#!/usr/bin/env node
// Starts the command. It is kept small, because it is the one file that V8 must parse on every run.
import {join} from 'node:path';
import {loadBundle} from '../register/bytecode';
import {disableCache} from '../register/cache';
import {BUILD_FOLDER, RUNTIME_FILE} from '../src/platform';

// Bun lacks the parts of Node's loader that script files need.
if (process.versions.bun) {
  console.error('tooling runs on Node.js, not on Bun. Start it with node, or with bunx but without --bun.');
  process.exit(2);
}

// The flags are not parsed yet. If this one is the script's own, the start is only a little slower.
if (process.argv.includes('--no-cache')) disableCache();

const core = loadBundle<typeof import('./core')>('core.js');

// Compiled code, and a script that loads the hook, must find this same runtime.
const loaded = {[join(BUILD_FOLDER, 'core.js')]: core, [RUNTIME_FILE]: {open: core.open}};
for (const [filename, value] of Object.entries(loaded)) {
  require.cache[filename] = {
    id: filename,
    filename,
    exports: value,
    loaded: true,
    children: [],
  } as unknown as NodeJS.Module;
}

core.main();
