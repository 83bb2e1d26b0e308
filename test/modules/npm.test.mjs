import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, Project, TOOLING} from '../support/project.mjs';
import {startRegistry} from '../support/registry.mjs';
import {until} from '../support/until.mjs';

const greeter = (version) => ({
  name: 'greeter',
  version,
  files: {'index.js': `module.exports = 'v${version}';`, 'extra.js': `module.exports = 'extra';`},
});
const PACKAGES = [greeter('1.0.0'), greeter('1.4.0'), greeter('2.0.0')];
const ONE = {'script.js': `import version from 'npm:greeter@2'; echo(version);`};

const installedIn = ({packagesFolder}) => fs.readdirSync(packagesFolder).map((name) => name.replace(/-\w+$/, ''));

async function assertWorks(project, registry) {
  registry.beforeTarball = undefined;
  const {stdout, stderr} = await project.tooling(['script.js'], registry);
  assert.equal(stdout, 'v2.0.0\n', stderr);
  assert.deepEqual(installedIn(registry), ['greeter']);
}

test('two versions stand side by side, and the next run asks the registry nothing', async (t) => {
  const registry = await startRegistry(t, PACKAGES);
  const project = new Project({
    'script.js': `import old from 'npm:greeter@^1'; echo(old, require('npm:greeter'), require('npm:greeter@^1/extra'));`,
  });
  const first = await project.tooling(['script.js'], registry);
  assert.equal(first.stdout, 'v1.4.0 v2.0.0 extra\n');
  assert.match(
    first.stderr,
    /^… Installing greeter@\^1\n✔ Installing greeter@\^1 .*\n… Installing greeter@latest\n✔.*\n$/,
  );
  registry.requests.length = 0;
  const second = await project.tooling(['script.js'], registry);
  assert.deepEqual([second.stdout, second.stderr, registry.requests], [first.stdout, '', []]);
  assert.deepEqual(fs.readdirSync(project.dir), ['script.js']);
});

test('a scoped ES package gets its dependencies, and no install script runs, in a dry run too', async (t) => {
  const project = new Project({'script.js': `import {said} from 'npm:@acme/loud@1.0.0'; echo(said);`});
  const scripts = Object.fromEntries(
    ['preinstall', 'install', 'postinstall'].map((name) => [name, `touch '${project.path('ran')}'`]),
  );
  const files = {'main.js': `import version from 'greeter'; export const said = await version;`};
  const registry = await startRegistry(t, [
    {...greeter('1.0.0'), scripts},
    {
      name: '@acme/loud',
      version: '1.0.0',
      type: 'module',
      exports: './main.js',
      dependencies: {greeter: '1'},
      scripts,
      files,
    },
  ]);
  const {stdout} = await project.tooling(['--dry-run', 'script.js'], {
    env: {...registry.env, npm_config_ignore_scripts: 'false'},
  });
  assert.deepEqual([stdout, project.has('ran')], ['v1.0.0\n', false]);
});

test('a failed install says why, and leaves the cache usable', async (t) => {
  const registry = await startRegistry(t, PACKAGES);
  const project = new Project(ONE);
  registry.beforeTarball = (response) => response.writeHead(403).end();
  assertFailed(await project.tooling(['script.js'], registry), 1, /could not install greeter@2/, /script\.js:1/, /403/);
  assert.deepEqual(installedIn(registry), []);
  await assertWorks(project, registry);
});

test('a specifier that is a path or an option never reaches npm', async (t) => {
  const registry = await startRegistry(t, []);
  const {stdout} = await new Project().tooling(
    [
      '-e',
      `for (const name of argv) try { require('npm:' + name); } catch (error) { echo(/names no package/.test(error.message)); }`,
      '--',
      '',
      '--global',
      'a@file:..',
      'a@../b',
      '../a',
    ],
    registry,
  );
  assert.deepEqual([stdout, registry.requests], ['true\n'.repeat(5), []]);
});

for (const signal of ['SIGTERM', 'SIGKILL']) {
  test(`an install that ${signal} interrupts leaves nothing behind`, async (t) => {
    const registry = await startRegistry(t, PACKAGES);
    const project = new Project(ONE);
    const run = project.start([...TOOLING, 'script.js'], registry);
    registry.beforeTarball = () => new Promise(() => run.child.kill(signal));
    assert.equal((await run.ended).signal, signal);
    await until(() => installedIn(registry).length === 0);
    await assertWorks(project, registry);
  });
}

test('two runs that install at once both succeed', async (t) => {
  const registry = await startRegistry(t, PACKAGES);
  const project = new Project(ONE);
  let downloads = 0;
  registry.beforeTarball = () => (downloads++, until(() => downloads === 2));
  const runs = await Promise.all([1, 2].map(() => project.tooling(['script.js'], registry)));
  assert.deepEqual(
    runs.map(({stdout}) => stdout),
    ['v2.0.0\n', 'v2.0.0\n'],
  );
  await assertWorks(project, registry);
});

const teamTool = (words) => ({
  name: '@team/tool',
  version: '1.0.0',
  files: {'index.js': `module.exports = '${words}';`},
});

test('the project’s .npmrc applies, with its token, and its packages are not those of another project', async (t) => {
  const [open, closed] = [await startRegistry(t, [teamTool('public')]), await startRegistry(t, [teamTool('private')])];
  closed.token = 'hidden-word';
  const script = `echo(require('npm:@team/tool@1'));`;
  const project = new Project({
    'team/package.json': JSON.stringify({workspaces: ['member']}),
    'team/.npmrc': `@team:registry=${closed.url}/\n${closed.url.slice(5)}/:_authToken=\${TOKEN}\npackage-lock-only=true`,
    'team/member/package.json': '{}',
    'team/member/.npmrc': 'save-exact=true',
    'team/member/scripts/run.js': script,
    'team/other-repository/.git/HEAD': '',
    'team/other-repository/run.js': script,
  });
  const run = (file) => project.tooling([file], {env: {...open.env, TOKEN: closed.token}});
  const first = await run('team/member/scripts/run.js');
  assert.deepEqual([first.stdout, open.requests], ['private\n', []], first.stderr);
  assert.equal((await run('team/other-repository/run.js')).stdout, 'public\n');
  assert.equal((await run('team/member/scripts/run.js')).stdout, 'private\n');
  const kept = fs.readdirSync(open.packagesFolder, {recursive: true});
  assert.deepEqual(
    kept.filter((file) => file.endsWith('.npmrc')),
    [],
  );
});

test('a relative path in .npmrc starts at its project', async (t) => {
  const registry = await startRegistry(t, PACKAGES);
  const project = new Project({...ONE, '.npmrc': 'cache = "./own cache"\r\n'});
  const {stdout} = await project.tooling(['script.js'], {env: {...registry.env, npm_config_cache: undefined}});
  assert.deepEqual([stdout, project.has('own cache/_cacache')], ['v2.0.0\n', true]);
});

test('--reinstall resolves each range afresh, once, and a failure keeps what was there', async (t) => {
  const registry = await startRegistry(t, PACKAGES);
  const project = new Project({'script.js': `${ONE['script.js']} require('npm:greeter@2/extra');`});
  await assertWorks(project, registry);
  registry.publish(greeter('2.1.0'));
  registry.beforeTarball = (response) => response.writeHead(403).end();
  assertFailed(await project.tooling(['--reinstall', 'script.js'], registry), 1, /could not install greeter@2/);
  await assertWorks(project, registry);
  const {stdout, stderr} = await project.tooling(['--reinstall', 'script.js'], registry);
  assert.deepEqual([stdout, stderr.match(/✔ Installing/g).length], ['v2.1.0\n', 1]);
  assert.equal((await project.tooling(['script.js'], registry)).stdout, 'v2.1.0\n');
  assert.deepEqual(installedIn(registry), ['greeter']);
});
