// Writes the types of the package's exports. Those of the globals come from the table and the runtime.
import {execFileSync} from 'node:child_process';
import {writeFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import * as esbuild from 'esbuild';

/** The DOM has functions of these names, and only a function can be declared beside those. */
const SHARED_WITH_DOM = ['open', 'close'];

export async function readTable() {
  const {outputFiles} = await esbuild.build({entryPoints: ['plugin/globals.ts'], format: 'esm', write: false});
  return (await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`)).GLOBALS;
}

function declarationOf([name, {kind, help}]) {
  const type = `Implementation<'${name}'>`;
  const declaration = SHARED_WITH_DOM.includes(name)
    ? `function ${name}(...args: Parameters<${type}>): ReturnType<${type}>;`
    : `const ${name}: ${kind === 'value' ? `ReturnType<${type}>` : type};`;
  return `  /** ${help} */\n  ${declaration}`;
}

export async function writeDeclarations() {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], {
    stdio: ['ignore', 2, 2],
  });
  const globals = Object.entries(await readTable()).map(declarationOf);
  const files = {
    'globals.d.ts': `/// <reference types="node" />
import type {Implementation} from './types/src/globals';

declare global {
${globals.join('\n')}
}`,
    'index.d.ts': "import {transform} from './types/src/transform';\nexport = transform;",
    'index.d.mts':
      "import {transform} from './types/src/transform/index.js';\nexport {transform, transform as default};",
    'plugin.d.ts':
      '/** The Babel plugin that makes the steps of a script wait. */\ndeclare function plugin(): {name: string; visitor: object};\nexport = plugin;',
    'commands.d.ts': `/// <reference types="node" />\nexport * from './types/src/commands';`,
    'commands.d.mts': "export {sh, ssh, docker, kube} from './commands.js';",
    'register.d.ts': 'export {};',
    'runtime.d.ts': "export {open} from './types/src/runtime';",
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(`dist/${name}`, `${text}\n`);
}
