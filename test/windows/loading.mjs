// Every way in which a script gets to run.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {serve} from '../support/http.mjs';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';
import {startRegistry} from '../support/registry.mjs';
import {batch} from './support.mjs';

const HOOKS = ['-r', '--import'].map((flag) => [NODE, flag, 'tooling-js/register']);
const CAN_CONNECT = {NODE_OPTIONS: `-r ${JSON.stringify(`${import.meta.dirname}/no-keep-alive.cjs`)}`};
const FOLDER = "it's 100% #1 é";
const MAIN = `import {word} from './lib.ts';
import data from './data.json';
const {path: where} = require('./common.cjs');
echo(word(), data.n, path.basename(where), await argv[0]);
`;
const HELPERS = {
  'lib.ts': "export const word = (): string => readFile(new URL('word', import.meta.url));",
  'common.cjs': 'exports.path = __filename;',
  'data.json': '{"n": 1}',
  word: 'hello',
};
const PRINTED = 'hello 1 common.cjs you\n';
const inFolder = (files) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${FOLDER}/${name}`, text]));

test('a script runs by the command and by each hook, wherever it lies, and again from the cache', async () => {
  const names = ['a.js', 'b.mjs', 'c.ts', 'a.js'];
  const project = new Project(inFolder({...HELPERS, ...Object.fromEntries(names.map((name) => [name, MAIN]))})).link();
  const lowerDrive = project.path(`${FOLDER}/a.js`).replace(/^./, (drive) => drive.toLowerCase());
  const scripts = [`${FOLDER}\\a.js`, `${FOLDER}/b.mjs`, project.path(`${FOLDER}/c.ts`), lowerDrive];
  for (const [index, way] of [TOOLING, ...HOOKS, TOOLING].entries())
    assertPrinted(await project.exec([...way, scripts[index], 'you']), PRINTED);
});

test('a script comes from stdin, from -e, from a page or from a URL', async (t) => {
  const page = batch('# Page', '```js', "echo('from a page');", '```', '```sh', 'echo and its command', '```');
  const project = new Project({...HELPERS, 'page.md': page});
  assertPrinted(await project.tooling(['-', 'you'], {input: MAIN}), PRINTED);
  assertPrinted(await project.tooling(['-e', MAIN, 'you']), PRINTED);
  assert.equal((await project.tooling(['page.md'])).stdout, 'from a page\nand its command\n');
  const {url} = await serve(t, (_, response) => response.end("echo('from afar');"));
  assertPrinted(await project.tooling([`${url}/script.js`], {env: CAN_CONNECT}), 'from afar\n');
});

test('a failure gives its place and its status, by the command and by a hook', async () => {
  const project = new Project(
    inFolder({
      'main.js': "defer(echo('tidied'));\nrequire('./lib.js');",
      'lib.js': "\nsh('exit 7');",
      'broken.js': '\nconst = 1;',
    }),
  ).link();
  for (const way of [TOOLING, HOOKS[1]]) {
    const failed = await project.exec([...way, `${FOLDER}/main.js`]);
    assertFailed(failed, 7, /100% #1 é\\lib\.js:2:1/, /> +2 │ sh\('exit 7'\)/);
    assert.equal(failed.stdout, 'tidied\n');
  }
  assertFailed(await project.exec([...HOOKS[0], `${FOLDER}/broken.js`]), 1, /broken\.js:2:7/);
});

test('a plain program imports a script file', async () => {
  const project = new Project({
    ...HELPERS,
    'node_modules/host/index.mjs': "console.log((await import('../../lib.ts')).word());",
  });
  assertPrinted(await project.link().exec([...HOOKS[1], 'node_modules/host/index.mjs']), 'hello\n');
});

test('an npm: import is installed by the npm that comes with Node', async (t) => {
  const registry = await startRegistry(t, [
    {name: 'greeter', version: '1.0.0', files: {'index.js': "module.exports = 'hi';"}},
  ]);
  const {stdout, stderr} = await new Project().tooling(['-e', "echo(require('npm:greeter@^1'))"], {
    env: {...registry.env, ...CAN_CONNECT},
  });
  assert.equal(stdout, 'hi\n', stderr);
});
