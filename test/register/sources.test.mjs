import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';

const WAYS = [TOOLING, [NODE, '-r', 'tooling-js/register'], [NODE, '--import', 'tooling-js/register']];

const crlf = (text) => text.replaceAll('\n', '\r\n');
const SAVED = {
  mark: (text) => Buffer.from(`\uFEFF${crlf(text)}`),
  little: (text) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le'),
  big: (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  unmarked: (text) => Buffer.from(crlf(text), 'utf16le'),
};

test('a script and its helpers run alike however Windows saved them', async () => {
  const main =
    "#!/usr/bin/env tooling\nimport {word} from './lib.js';\nsh`\necho ${word}\necho two\n`;\nsh('exit 3');\n";
  for (const save of Object.values(SAVED)) {
    const project = new Project({'main.js': save(main), 'lib.js': save("export const word = 'é😀';\n")}).link();
    const runs = [project.tooling([], {input: save(main)}), ...WAYS.map((way) => project.exec([...way, 'main.js']))];
    for (const run of await Promise.all(runs)) {
      assertFailed(run, 3, /(main\.js|\[stdin\]):7:1/, />\s+7 │ sh\('exit 3'\);\n/);
      assert.equal(run.stdout, 'é😀\ntwo\n');
    }
  }
});

test('another encoding is refused with file and line', async () => {
  const project = new Project({
    'latin.js': Buffer.from("echo('ran');\necho('caf\xe9');", 'latin1'),
    'main.js': `import './latin.js';`,
  }).link();
  for (const argv of [...WAYS.map((way) => [...way, 'latin.js']), [...TOOLING, 'main.js']]) {
    const run = await project.exec(argv);
    assertFailed(run, 1, /latin\.js:2: .*Save it as UTF-8/);
    assert.equal(run.stdout, '');
  }
});

test('a source that is too large or too deep is refused in one line', async () => {
  const project = new Project({
    'large.js': `//${'x'.repeat(10 << 20)}`,
    'arrays.js': `${'['.repeat(20_000)}${']'.repeat(20_000)}`,
    'sum.js': `echo(1${' + exists(".")'.repeat(20_000)})`,
    'functions.js': `${'() => '.repeat(5000)}sh('true')`,
    'main.js': `require('./large.js');`,
  }).link();
  const refusal = (name, reason) => new RegExp(`^.*${name}: The script is ${reason}.*\n$`);
  for (const way of WAYS) {
    assertFailed(await project.exec([...way, 'large.js']), 1, refusal('large.js', 'larger than 10 MB'));
    assertFailed(await project.exec([...way, 'arrays.js']), 1, refusal('arrays.js', 'nested too deep'));
  }
  assertFailed(await project.tooling(['main.js']), 1, refusal('large.js', 'larger than 10 MB'));
  for (const name of ['sum.js', 'functions.js']) {
    assertFailed(await project.tooling([name]), 1, refusal(name, 'nested too deep'));
  }
});

test('a source that is empty, or just within the limit, runs', async () => {
  const project = new Project({'empty.js': '', 'large.js': `echo('${'x'.repeat(9 << 20)}'.length);`}).link();
  for (const way of WAYS) assertPrinted(await project.exec([...way, 'empty.js']), '');
  assertPrinted(await project.tooling(['--no-cache', 'large.js']), `${9 << 20}\n`);
});

test('ambient configuration is ignored, and nothing is written beside the script', async () => {
  const files = {
    'babel.config.js': 'throw new Error("read babel.config.js")',
    '.babelrc': '{broken',
    '.browserslistrc': 'no such browser',
    'tsconfig.json': '{broken',
    'package.json': JSON.stringify({babel: {plugins: ['absent']}, browserslist: ['no such browser']}),
    // Node 20 and 22 need stage 2 for this.
    'main.ts': `{ using it = {[Symbol.dispose]: () => sh('echo closed')}; }`,
  };
  const project = new Project(files);
  const env = {BROWSERSLIST: 'no such browser', BROWSERSLIST_CONFIG: 'absent', BABEL_ENV: 'test'};
  assertPrinted(await project.tooling(['main.ts'], {env}), 'closed\n');
  assert.deepEqual(fs.readdirSync(project.dir).sort(), Object.keys(files).sort());
});
