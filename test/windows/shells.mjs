// Text that needs a shell. Git's folders and its bash are stand-ins.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {FAILS, lines} from '../support/processes.mjs';
import {assertFailed, assertPrinted, Project, runScript} from '../support/project.mjs';
import {ONLY_NODE} from './support.mjs';

const BASH =
  '#!/usr/bin/env node\nconsole.log(JSON.stringify([process.argv.slice(2), process.env.MSYS2_ARG_CONV_EXCL]));';

test('without a shell, text that needs one says what to install, and --check still works', async () => {
  const texts = ['a | b', 'node $X', 'node *.js', 'node a\\b.js', 'cd x', 'exit a', 'node -v\nnode -v'];
  const result = await runScript(`${ONLY_NODE + FAILS}
    for (const text of ${JSON.stringify(texts)}) echo(/Git for Windows/.test(fails(() => sh(text)).message));
    sh('for x in a; do echo $x; done');`);
  assert.equal(result.stdout, 'true\n'.repeat(texts.length));
  assertFailed(result, 1, /needs a shell.*for x in a/, /Install Git for Windows/, /script\.js:\d+/);
  assertPrinted(await result.project.tooling(['--check', 'script.js']), '');
  assertFailed(await runScript(`${ONLY_NODE} sh('grep a b');`), 127, /grep: command not found/, /Git for Windows/);
});

test("bash is the one on PATH or else Git's, and never that of WSL", async () => {
  const names = [
    ...['Windows/System32/bash.exe', 'Local/Microsoft/WindowsApps/bash.exe', 'msys/bash.exe'],
    ...['Git/cmd/git.exe', 'Git/mingw64/bin/git.exe', 'Git/bin/bash.exe', 'Git/usr/bin/bash.exe'],
    ...['all/Git/bin/bash.exe', 'user/Programs/Git/bin/bash.exe'],
  ];
  const result = await runScript(
    `${ONLY_NODE}
    function show(folders, variables) {
      const PATH = ['Windows/System32', 'Local/Microsoft/WindowsApps', ...folders].map((each) => path.resolve(each));
      const found = within({env: {PATH: PATH.join(';'), ...variables}}, which('bash'));
      echo(found && path.relative('.', found));
    }
    show([]);
    show(['Git/cmd', 'msys']);
    show(['Git/cmd']);
    show(['Git/mingw64/bin']);
    show([], {ProgramFiles: path.resolve('all')});
    show([], {LOCALAPPDATA: path.resolve('user')});`,
    {files: Object.fromEntries(names.map((name) => [name, '']))},
  );
  const inGit = ['', '', 'all\\', 'user\\Programs\\'].map((folder) => `${folder}Git\\bin\\bash.exe`);
  assertPrinted(result, lines('null', 'msys\\bash.exe', ...inGit));
});

test("other text, and a program that Windows lacks or has its own of, go to Git's bash, or else to sh", async () => {
  const result = await runScript(
    `${ONLY_NODE}
    function withPath(folder, body) { within({env: {PATH: path.resolve(folder) + ';' + path.resolve('System32')}}, body); }
    withPath('Git/cmd', () => {
      sh\`a \${'/api'} --at=\${'main:./b c'} "$(c \${'/d;e'})" >/dev/null\`;
      sh('ls');
      sh('sort a');
      sh(['bash', 'x.sh']);
    });
    withPath('other', () => sh('a | b'));`,
    {
      files: {
        'Git/cmd/git.exe': '',
        'Git/bin/bash': BASH,
        'other/sh': BASH,
        'System32/sort.exe': '',
        'System32/bash.exe': '',
      },
    },
  );
  assert.equal(result.stderr, '');
  const [[[, , , text], kept], ...rest] = result.stdout.trim().split('\n').map(JSON.parse);
  assert.match(text, /^a \/api /);
  for (const start of ['/api', '--at=main:./b c', '/d']) assert.ok(kept.split(';').includes(start), kept);
  assert.ok(!kept.split(';').includes('/dev/null'));
  assert.deepEqual(
    rest.map(([args]) => args.join(' ')),
    ['--norc -c -- ls', '--norc -c -- sort a', 'x.sh', '-c -- a | b'],
  );
});

test('a program of MSYS2 gets a line that is quoted by its rules', async () => {
  const project = new Project({
    'usr/bin/msys-2.0.dll': '',
    'script.js': String.raw`sh(['usr/bin/show', '/d', '/c', 'echo', "it's", '*', 'a\\\\b"', 'C:\\', '@x', '']);`,
  });
  // Its echo shows the line as it came.
  fs.copyFileSync(process.env.ComSpec, project.path('usr/bin/show.exe'));
  assertPrinted(await project.tooling(['script.js']), String.raw`"it's" "*" "a\\\\b\"" ''"C:\\" "@x" ""` + '\r\n');
});

test('the option shell can name cmd.exe', async () => {
  assertPrinted(
    await runScript(`echo(sh.lines('echo "a b"& echo %OS%', {shell: 'cmd'}));`),
    `[ '"a b"', 'Windows_NT' ]\n`,
  );
});
