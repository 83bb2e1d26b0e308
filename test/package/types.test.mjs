import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {assertPrinted, Project, ROOT} from '../support/project.mjs';

const TSC = path.join(ROOT, 'node_modules/typescript/bin/tsc');

const SETTINGS = {
  "Node's": {module: 'nodenext', lib: ['es2023'], skipLibCheck: false},
  "a bundler's, with the DOM": {module: 'preserve', lib: ['es2023', 'dom'], skipLibCheck: true},
};

for (const [name, settings] of Object.entries(SETTINGS)) {
  test(`the types give synchronous results and refuse mistakes, under settings like ${name}`, async () => {
    const compilerOptions = {strict: true, noEmit: true, allowJs: true, target: 'es2023', types: [], ...settings};
    const project = new Project({'tsconfig.json': JSON.stringify({compilerOptions})}).link();
    fs.cpSync(path.join(import.meta.dirname, 'fixtures'), project.dir, {recursive: true});
    assertPrinted(await project.exec([process.execPath, TSC]), '');
  });
}
