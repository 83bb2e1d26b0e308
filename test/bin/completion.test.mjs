import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {test} from 'node:test';
import {needs} from '../support/needs.mjs';
import {assertFailed, Project, TOOLING} from '../support/project.mjs';
import {openTerminal} from '../support/terminal.mjs';

const project = new Project({
  '.bin/tooling': `#!/bin/sh\nexec ${TOOLING.map((word) => `'${word}'`).join(' ')} "$@"\n`,
  'tasks.js': `import './more.js'; writeFile('ran', '');
    task('build:web', {description: 'Compile'}, 1); task(\`bump\`, 1); task('odd $(touch ran)', 1);`,
  'more.js': `task('test', 1);`,
  'release.js': `task('publish', 1);`,
});
const env = {PATH: `${project.path('.bin')}:${process.env.PATH}`, HOME: project.dir, PS1: 'ready '};

async function offers(...words) {
  const {stdout} = await project.tooling(['--completion', 'bash', '--', ...words]);
  return stdout.match(/^[^\t]+/gm) ?? [];
}

test('it offers the tasks of the file that would run, and the flags that work there', async () => {
  assert.deepEqual(await offers('-j', '2', 'test', 'bu'), ['build:web', 'bump']);
  assert.deepEqual(await offers('release.js', ''), ['publish']);
  assert.deepEqual(await offers('--trace', ''), []);
  assert.deepEqual(await offers('--completion', 'z'), ['zsh']);
  assert.deepEqual(await offers('--c'), ['--check', '--compile', '--completion']);
  assert.deepEqual(await offers('test', '--c'), []);
  assertFailed(await project.tooling(['--completion', 'csh']), 2, /bash, zsh or fish/);
});

const SHELLS = {
  bash: [['--norc'], 'eval "$(tooling --completion bash)"'],
  zsh: [['-f'], 'autoload -U compinit; compinit -uD; eval "$(tooling --completion zsh)"'],
  fish: [['--no-config'], 'set fish_autosuggestion_enabled 0; tooling --completion fish | source'],
};

for (const [shell, [flags, setUp]] of Object.entries(SHELLS)) {
  test(
    `Tab completes in ${shell}, and runs nothing`,
    needs(shell, !spawnSync(shell, ['--version']).error),
    async () => {
      const terminal = openTerminal(project, [shell, ...flags], {env});
      // A shell may ask the terminal what it can do, and wait for the answer.
      terminal.display.onData(terminal.type);
      terminal.type(`${setUp}; printf 'set %s\\n' up\r`);
      await terminal.shows(/set up\n./);
      const cases = [
        ['build:w', /tooling build:web/],
        ['te', /tooling test/],
        ['bump --keep', /tooling bump --keep-going/],
        ['rele', /tooling release\.js/],
        ['od', /tooling odd\\ \\\$\\\(touch\\ ran\\\)/],
      ];
      for (const [typed, completed] of cases) {
        terminal.type(`\x15tooling ${typed}\t`);
        await terminal.shows(completed);
      }
      terminal.type('\x15exit\r');
      await terminal.ended;
      assert.ok(!project.has('ran'));
    },
  );
}
