import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';

const HOOKS = [
  [NODE, '-r', 'tooling-js/register'],
  [NODE, '--import', 'tooling-js/register'],
];

const MAIN = `#!/usr/bin/env tooling
import {greet} from './lib.js';
const {twice} = require('./common.cjs');
echo(greet(await argv[0]), twice('x'), require.main === module, process.argv.slice(2));
`;
const HELPERS = {
  'lib.js': 'export const greet = (name) => sh.text`echo hello ${name}`;',
  'common.cjs': 'exports.twice = (text) => sh.text`echo ${text}${text}`;',
};
const PRINTED = "hello you xx true [ 'you', '--help' ]\n";

for (const type of ['commonjs', 'module']) {
  test(`a script of any name runs by the command and by the hooks in a package of type ${type}`, async () => {
    const names = ['a.js', 'b.cjs', 'c.mjs', 'd.ts', 'e.cts', 'f.mts', 'g', 'h.release'];
    const project = new Project({'package.json': JSON.stringify({type}), ...HELPERS}).link();
    for (const name of names) {
      project.write({[name]: MAIN});
      for (const way of [TOOLING, ...HOOKS]) {
        const {status, stdout, stderr} = await project.exec([...way, name, 'you', '--help']);
        assert.deepEqual({way, name, status, stdout, stderr}, {way, name, status: 0, stdout: PRINTED, stderr: ''});
      }
    }
  });

  test(`the hooks end a failed script as the command does in a package of type ${type}`, async () => {
    const project = new Project({
      'package.json': JSON.stringify({type}),
      'fails.js': `defer(echo('tidied'));\nsh('exit 7');`,
      'broken.js': `echo('started');\nconst = 1;`,
      'stuck.js': 'await new Promise(() => {});',
    }).link();
    for (const hook of HOOKS) {
      const failed = await project.exec([...hook, 'fails.js']);
      assertFailed(failed, 7, /fails\.js:2:1/);
      assert.equal(failed.stdout, 'tidied\n');
      assertFailed(await project.exec([...hook, 'broken.js']), 1, /broken\.js:2:7/);
      assertFailed(await project.exec([...hook, 'stuck.js']), 13, /never settle/);
    }
  });
}

test('a script from stdin or from -e imports from the working directory', async () => {
  const project = new Project(HELPERS);
  assertPrinted(await project.tooling(['-', 'you', '--help'], {input: MAIN}), PRINTED);
  assertPrinted(await project.tooling(['-e', MAIN, 'you', '--help']), PRINTED);
});

test('a script behind a link imports from where it really is', async () => {
  const project = new Project({'real/main.js': MAIN, 'real/lib.js': HELPERS['lib.js']}).link();
  project.write({'real/common.cjs': HELPERS['common.cjs']});
  fs.symlinkSync(project.path('real/main.js'), project.path('tool'));
  for (const way of [TOOLING, ...HOOKS]) assertPrinted(await project.exec([...way, 'tool', 'you', '--help']), PRINTED);
});

test('a path with spaces, quotes and signs is only a path', async () => {
  const folder = `it's "a" 100% #1 \u00e9?`;
  const project = new Project({[`${folder}/main.mjs`]: `import './lib.js';`, [`${folder}/lib.js`]: '\nsh("exit 4");'});
  project.link();
  for (const way of [TOOLING, ...HOOKS]) {
    assertFailed(await project.exec([...way, `${folder}/main.mjs`]), 4, /100% #1 é\?\/lib\.js:2:1/);
  }
});

test('a script can load the hook that already runs it', async () => {
  const project = new Project({'main.js': `require('tooling-js/register');\n${MAIN.replace(/^#.*/, '')}`, ...HELPERS});
  project.link();
  for (const way of [TOOLING, ...HOOKS])
    assertPrinted(await project.exec([...way, 'main.js', 'you', '--help']), PRINTED);
});

test('a script runs from a folder that has been removed', async () => {
  const project = new Project({'main.js': `echo('ran');`});
  const command = ['sh', '-c', 'mkdir gone && cd gone && rmdir ../gone && exec "$@"', 'sh', ...TOOLING];
  assertPrinted(await project.exec([...command, project.path('main.js')]), 'ran\n');
});
