// A monorepo in which nothing has changed, beside turbo's native binary and wireit.
import {execFileSync} from 'node:child_process';
import {mkdirSync, symlinkSync, writeFileSync} from 'node:fs';
import {dirname, join} from 'node:path';

const TOOLING = [process.execPath, join(import.meta.dirname, '../dist/tooling.js')];
const PEERS = join(import.meta.dirname, 'peers/node_modules');
const TURBO = join(PEERS, '@turbo', `${process.platform}-${process.arch === 'x64' ? 64 : process.arch}`, 'bin/turbo');

const PACKAGES = 50;
const BUILD = 'mkdir -p dist && cat src/0/* >dist/out.js';

const TASKS = `
const packages = glob('packages/*/package.json').map((file) => ({cwd: path.dirname(file), ...readJSON(file)}));
for (const {name, cwd, dependencies} of packages)
  task(name, {cwd, needs: Object.keys(dependencies), inputs: ['src/**', 'package.json'], outputs: 'dist'}, sh('${BUILD}'));
task('default', {needs: packages.map(({name}) => name)});`;

/** Each package needs the one with half its number. The files are committed, which lets turbo ask git about them. */
function monorepo(root, files, tool) {
  function write(name, content) {
    mkdirSync(dirname(join(root, name)), {recursive: true});
    writeFileSync(join(root, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  const isWireit = tool === 'wireit';
  const names = Array.from({length: PACKAGES}, (_, index) => `p${index}`);
  const locked = {'': {name: 'root', workspaces: ['packages/*']}};
  names.forEach((name, index) => {
    const needs = index === 0 ? [] : [names[(index - 1) >> 1]];
    const dependencies = Object.fromEntries(needs.map((need) => [need, '*']));
    const wireit = {
      build: {
        command: BUILD,
        files: ['src/**'],
        output: ['dist'],
        dependencies: needs.map((need) => `../${need}:build`),
      },
    };
    write(`packages/${name}/package.json`, {
      name,
      version: '1.0.0',
      dependencies,
      scripts: {build: isWireit ? 'wireit' : BUILD},
      wireit,
    });
    for (let file = 0; file < files / PACKAGES; file++)
      write(
        `packages/${name}/src/${Math.floor(file / 20)}/f${file}.js`,
        `export const ${name}_${file} = ${file};\n`.repeat(30),
      );
    locked[`packages/${name}`] = {version: '1.0.0', dependencies};
    locked[`node_modules/${name}`] = {resolved: `packages/${name}`, link: true};
  });
  const wireit = {build: {dependencies: names.map((name) => `./packages/${name}:build`)}};
  write('package.json', {
    ...locked[''],
    packageManager: 'npm@10.0.0',
    ...(isWireit && {scripts: {build: 'wireit'}, wireit}),
  });
  write('package-lock.json', {name: 'root', lockfileVersion: 3, packages: locked});
  write('turbo.json', {tasks: {build: {dependsOn: ['^build'], inputs: ['src/**'], outputs: ['dist/**']}}});
  write('tasks.js', TASKS);
  write('.gitignore', 'dist\n.turbo\n.wireit\nnode_modules\n');
  if (isWireit) symlinkSync(PEERS, join(root, 'node_modules'));
  const commit =
    'git init -q && git add -A && git -c user.name=b -c user.email=b@example.com -c gc.auto=0 commit -qm all';
  if (tool === 'turbo') execFileSync('sh', ['-c', commit], {cwd: root});
  return root;
}

/** Each contender starts through the same shell, which only enters the folder. */
const inFolder = (root, ...argv) => ({argv: ['sh', '-c', 'cd "$0" && exec env "$@"', root, ...argv]});

/** A file that was written a moment ago is read again, by each of these tools that trusts times. */
const settled = (contenders) => new Promise((resolve) => setTimeout(resolve, 2500, contenders));

export function taskWorkloadsIn(folder) {
  const made = (tool, files) => monorepo(join(folder, `${tool}-${files}`), files, tool);
  const tooling = (files) => inFolder(made('tooling', files), ...TOOLING, 'tasks.js');
  // This is what `npm run` would set. Its own start is left out.
  const wireit = (root) =>
    inFolder(
      root,
      'npm_lifecycle_event=build',
      `npm_package_json=${root}/package.json`,
      'npm_config_user_agent=npm/10',
      process.execPath,
      join(PEERS, 'wireit/bin/wireit.js'),
    );
  return [
    {
      name: `tasks with nothing to do: ${PACKAGES} packages, 20,000 files`,
      baseline: 'turbo',
      most: 1,
      rounds: 15,
      contenders: () =>
        settled({
          tooling: tooling(20_000),
          turbo: inFolder(
            made('turbo', 20_000),
            'TURBO_TELEMETRY_DISABLED=1',
            'TURBO_NO_UPDATE_NOTIFIER=1',
            TURBO,
            'run',
            'build',
          ),
          wireit: wireit(made('wireit', 20_000)),
        }),
    },
    {
      name: 'tasks with ten times the files',
      baseline: '20,000',
      most: 10,
      mostGrowth: 10,
      rounds: 3,
      contenders: () => settled({'200,000': tooling(200_000), '20,000': tooling(20_000)}),
    },
  ];
}
