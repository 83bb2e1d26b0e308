// The plugin alone, in a project's own Babel build.
import babel from '@babel/core';
import assert from 'node:assert/strict';
import {createRequire} from 'node:module';
import {test} from 'node:test';
import {assertPrinted, NODE, Project} from '../support/project.mjs';

const {resolve} = createRequire(import.meta.url);

const SOURCES = {
  'src/main.ts': `import {build} from './lib.js';
    const names: string[] = parallel(build('a') as string, build?.('b'));
    echo(names, [2, 1].sort((a, b) => +build(a) - +build(b)), await sh.ok('true'));`,
  'src/lib.ts': 'export const build = (name: unknown): string => sh.text`echo ${name}`;',
};
const PRINTED = "[ 'a', 'b' ] [ 1, 2 ] true\n";

function build(config, files) {
  const presets = [resolve('@babel/preset-typescript'), ...(config.presets ?? [])];
  const project = new Project({
    ...SOURCES,
    ...files,
    'babel.config.json': JSON.stringify({plugins: ['module:tooling-js/plugin'], ...config, presets}),
  }).link();
  for (const name of ['main', 'lib']) {
    const {code} = babel.transformFileSync(project.path(`src/${name}.ts`), {cwd: project.dir});
    project.write({[`out/${name}.js`]: code});
  }
  // The build is all that is shipped.
  return project.write({'src/main.ts': '', 'src/lib.ts': ''});
}

test('its output runs under plain Node and under the command', async () => {
  const project = build({});
  assertPrinted(await project.exec([NODE, 'out/main.js']), PRINTED);
  assertPrinted(await project.tooling(['out/main.js']), PRINTED);
});

test('a failure names the line of the output that holds it', async () => {
  const project = build({}, {'src/main.ts': `sh('exit 3');`});
  const line =
    project
      .read('out/main.js')
      .split('\n')
      .findIndex((text) => text.includes('exit 3')) + 1;
  assert.match((await project.exec([NODE, 'out/main.js'])).stderr, new RegExp(`out/main\\.js:${line}:`));
});

test('its output runs in a package of type module', async () => {
  const project = build({}, {'package.json': '{"type": "module"}'});
  assertPrinted(await project.exec([NODE, 'out/main.js']), PRINTED);
});

test('it works beside preset-env, and with compact output', async () => {
  const project = build({presets: [[resolve('@babel/preset-env'), {targets: {node: '20'}}]], minified: true});
  assertPrinted(await project.exec([NODE, 'out/main.js']), PRINTED);
});

test('it works beside a preset-env that rewrites generators and classes', async () => {
  const project = build({presets: [resolve('@babel/preset-env')]});
  assertPrinted(await project.exec([NODE, 'out/main.js']), PRINTED);
});

test('it looks through parentheses that the parser keeps', async () => {
  const project = build(
    {parserOpts: {createParenthesizedExpressions: true}},
    {
      'src/main.ts': `const tool = {name: 'own', run() { return sh.text(\`echo \${this.name}\`); }};
        echo((tool.run)(), (retry)(1, (ITERATION)), await (sh.text('echo a')).then((text) => text));`,
    },
  );
  assertPrinted(await project.exec([NODE, 'out/main.js']), 'own 0 a\n');
});
