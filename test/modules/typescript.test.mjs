import {test} from 'node:test';
import {assertFailed, assertPrinted, Project} from '../support/project.mjs';

test('types and casts hide no step, and declare no name', async () => {
  const project = new Project({
    'main.ts': `declare const exists: (file: string) => boolean;
      declare function which(name: string): string;
      interface glob { a: 1 }
      type retry = number;
      let tries = 0;
      echo((retry as any)(3, (sh.text!(\`test \${++tries} = 2 && echo ok\`) satisfies string)));
      echo(exists('.'), typeof which, glob('*.ts'), await (<any>sh.text('echo cast')).then((text: string) => text));`,
  });
  assertPrinted(await project.tooling(['main.ts']), "ok\ntrue function [ 'main.ts' ] cast\n");
});

test('enums, namespaces, overloads and parameter properties can take the name of a global', async () => {
  const project = new Project({
    'main.ts': `enum env { Low, High }
      namespace os { export const name = sh.text('echo space'); }
      function timeout(a: number): number;
      function timeout(a: any) { return a; }
      class Job { constructor(public path = 'here', private retry = 2) { echo(path, retry); } declare open: string; }
      echo(env.High, os.name, timeout(1), new Job());`,
  });
  assertPrinted(await project.tooling(['main.ts']), "here 2\n1 space 1 Job { path: 'here', retry: 2 }\n");
});

test('helper files are found as TypeScript finds them', async () => {
  const project = new Project({
    'main.mts': `import {type Shape, a} from './a.js';
      import {b} from './b';
      import {c, Size} from './folder';
      import d = require('./d.cjs');
      import type {Gone} from './gone';
      const size: Size = 1;
      echo(a, b, c, d);`,
    'a.ts': `export interface Shape {} export const a: string = sh.text('echo a');`,
    'b.ts': `export const b = 'b' as const;`,
    'folder/index.ts': `export {c, Size} from './c.mjs';`,
    'folder/c.mts': `export type Size = number; export const c = 'c';`,
    'd.cts': `export = sh.text('echo d');`,
  });
  assertPrinted(await project.tooling(['main.mts']), 'a b c d\n');
});

test('a source with no extension may be TypeScript, and a .js file may not', async () => {
  const source = 'const n: number = 1; echo(n);';
  const project = new Project({tool: source, 'tool.js': source});
  assertPrinted(await project.tooling(['tool']), '1\n');
  assertPrinted(await project.tooling([], {input: source}), '1\n');
  assertFailed(await project.tooling(['tool.js']), 1, /tool\.js:1:/);
});
