// Builds dist/: a few bundles, so that a run loads few files, and the small entries that the package exports.
import {readFileSync, writeFileSync} from 'node:fs';
import * as esbuild from 'esbuild';
import {leanBabel} from './lean-babel.mjs';
import {writeLicences} from './licences.mjs';
import {splitRuntime} from './split.mjs';

const {version, dependencies} = JSON.parse(readFileSync('package.json', 'utf8'));

/** Every run needs this, and it is small. Other libraries load when a script uses them. */
const IN_CORE = ['pirates'];

/** The bundles of the runtime, from what most scripts use to what few do. */
const RUNTIME = {
  core: ['bin/core.ts', 'src/globals/commands/index.ts'],
  steps: ['src/globals/flow/index.ts', 'src/globals/files/index.ts', 'src/globals/kit/index.ts'],
  reports: ['src/reporters/plain.ts', 'src/reporters/summary.ts', 'src/reporters/closing.ts'],
  tasks: ['src/globals/stages/index.ts', 'src/globals/tasks/index.ts', 'bin/late-flags.ts'],
  more: [],
};

const ENTRIES = {
  'register.js': "require('./core.js').register();",
  'runtime.js': "exports.open = require('./core.js').open;",
  // `import` would scan all of core.js for names.
  'hooks.mjs': `const {createRequire} = process.getBuiltinModule('node:module');
export const {initialize, load} = createRequire(import.meta.url)('./core.js');`,
  'index.js': "module.exports = require('./compiler.js').transform;",
  'index.mjs': "import transform from './index.js';\nexport {transform, transform as default};",
  // If this looked like a re-export, `import` would scan all of core.js for names.
  'commands.js': "Object.assign(exports, require('./core.js').commands());",
  'commands.mjs': "import commands from './commands.js';\nexport const {sh, ssh, docker, kube} = commands;",
  'globals.js': '// This entry has only types.',
};

/** As a module it runs. As a script it gives a function, so `loadBundle` need not copy its text to wrap it. */
const LOADABLE = {
  banner: {
    js: '((run) => this === globalThis ? run : run(module, require, __filename, __dirname))(function (module, require, __filename, __dirname) {',
  },
  footer: {js: '});'},
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
};

export async function writeBundles(id) {
  const common = {
    bundle: true,
    platform: 'node',
    target: 'node20.19',
    external: Object.keys(dependencies).filter((dependency) => !IN_CORE.includes(dependency)),
    define: {BUILT: JSON.stringify({version, id})},
    legalComments: 'none',
    metafile: true,
    logLevel: 'warning',
  };
  const bundle = (entry, name, options) =>
    esbuild.build({entryPoints: [entry], outfile: `dist/${name}.js`, ...common, ...options});
  const runtime = await splitRuntime(RUNTIME, {...common, ...LOADABLE});
  const bundles = await Promise.all([
    bundle('bin/tooling.ts', 'tooling'),
    ...runtime.map((options) => esbuild.build(options)),
    bundle('src/worker.ts', 'worker'),
    bundle('src/core/processes/reap-entry.ts', 'reaper'),
    bundle('src/globals/remote/ssh/tunnel-entry.ts', 'tunnel'),
    bundle('plugin/index.ts', 'plugin', {footer: {js: 'module.exports = module.exports.default;'}}),
    bundle('src/transform/compiler.ts', 'compiler', {
      external: ['@babel/preset-typescript/package.json'],
      plugins: [leanBabel],
      ...LOADABLE,
    }),
  ]);
  for (const [name, code] of Object.entries(ENTRIES)) {
    writeFileSync(`dist/${name}`, `${code}\n`);
  }
  writeLicences(bundles.flatMap(({metafile}) => Object.keys(metafile.inputs)));
}
