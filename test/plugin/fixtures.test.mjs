// Each fixture says in comments what it prints. UPDATE=1 writes the expected output anew.
import babel from '@babel/core';
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {assertPrinted, DIST, NODE, Project} from '../support/project.mjs';

const FOLDER = path.join(import.meta.dirname, 'fixtures');
const OPTIONS = {
  plugins: [path.join(DIST, 'plugin.js')],
  configFile: false,
  sourceType: 'unambiguous',
  comments: false,
};

for (const name of fs.readdirSync(FOLDER).filter((file) => !file.endsWith('.out.js'))) {
  test(`${name} compiles to its expected output, which runs under plain Node`, async () => {
    const source = fs.readFileSync(path.join(FOLDER, name), 'utf8');
    const expected = path.join(FOLDER, name.replace(/js$/, 'out.js'));
    const code = `${babel.transformSync(source, OPTIONS).code}\n`;
    if (process.env.UPDATE) fs.writeFileSync(expected, code);
    assert.equal(code, fs.readFileSync(expected, 'utf8'));
    const printed = source.match(/(?<=; \/\/ ).*\n/g).join('');
    assertPrinted(await new Project({'out.js': code}).link().exec([NODE, 'out.js']), printed);
  });
}
