import assert from 'node:assert/strict';
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {before, test} from 'node:test';
import {pathToFileURL} from 'node:url';
import {assertPrinted, Project, ROOT} from '../support/project.mjs';

// It uses each part that is a file of its own or a library: the compiler, the worker, and what loads on demand.
const SCRIPT = `
const words: string[] = ['b', 'a'].sort((x, y) => sh.text\`echo \${x}\`.localeCompare(y));
mkdir('out/deep');
writeFile('out/deep/a.yaml', YAML.stringify(words));
echo(chalk.reset(readYAML(glob('out/**/*.yaml')[0]).join('')), TOML.parse('a = 1').a, shell.test('-d', 'out'));
`;

const SLOW = {deadline: 600_000};
const sources = {};

async function succeed(project, argv) {
  const {status, stdout, stderr} = await project.exec(argv, SLOW);
  assert.equal(status, 0, `${argv.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

/** The files as they are now, committed or not, and nothing that was built. */
function freshCopy() {
  const copy = new Project();
  const listed = execFileSync('git', ['ls-files', '-coz', '--exclude-standard'], {cwd: ROOT, encoding: 'utf8'});
  for (const file of listed.split('\0').filter((name) => name && fs.existsSync(path.join(ROOT, name)))) {
    fs.cpSync(path.join(ROOT, file), copy.path(file));
  }
  return copy;
}

before(async () => {
  const packed = new Project();
  const [{filename}] = JSON.parse(await succeed(packed, ['npm', 'pack', '--json', '--ignore-scripts', ROOT]));
  sources.tarball = packed.path(filename);

  const repository = freshCopy();
  const commit = 'git init -q && git add -A && git -c user.name=Test -c user.email=test@example.com commit -qm Copy';
  await succeed(repository, ['sh', '-c', commit]);
  sources['git URL'] = `git+${pathToFileURL(repository.dir)}`;
});

for (const source of ['tarball', 'git URL']) {
  const install = (project, ...flags) =>
    succeed(project, ['npm', 'install', '--prefer-offline', '--no-audit', ...flags, sources[source]]);

  test(`the command and the exports work after installing the ${source}`, async () => {
    const project = new Project({'package.json': '{}', 'script.ts': SCRIPT, 'plain.js': 'sh("echo hooked")'});
    await install(project);
    assertPrinted(await project.exec([project.path('node_modules/.bin/tooling'), 'script.ts']), 'ab 1 true\n');
    assertPrinted(await project.exec(['node', '-r', 'tooling-js/register', 'plain.js']), 'hooked\n');
    const required = `require('tooling-js/commands').sh('echo required')`;
    assertPrinted(await project.exec(['node', '-e', required]), 'required\n');
    const imported = `import {sh} from 'tooling-js/commands'; await sh('echo imported')`;
    assertPrinted(await project.exec(['node', '--input-type=module', '-e', imported]), 'imported\n');
    const evaluate = `eval(require('tooling-js')('sh("echo transformed")'))`;
    assertPrinted(await project.exec(['node', '-e', evaluate]), 'transformed\n');
  });

  test(`the command works after installing the ${source} with -g`, async () => {
    const [project, prefix] = [new Project({'script.ts': SCRIPT}), new Project()];
    await install(project, '--global', '--prefix', prefix.dir);
    assertPrinted(await project.exec([prefix.path('bin/tooling'), 'script.ts']), 'ab 1 true\n');
  });
}

test('npm start installs, builds and runs the tour in a fresh copy', async () => {
  assert.match(await succeed(freshCopy(), ['npm', 'start', '--prefer-offline']), /\[content\] the same as the source/);
});
