// A simple command may be started without bash. Naming the shell turns that off, which gives the answer to compare with.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {run} from '../../support/processes.mjs';
import {assertPrinted, DIST, NODE, Project} from '../../support/project.mjs';

const files = {
  'bin/show': '#!/bin/sh\nprintf "<%s>" "$0" "$@"',
  'bin/bare': 'echo no shebang: ${BASH_VERSION:+bash}',
  'bin/broken': '#!/no/such/interpreter\n',
  'bin/dies': '#!/bin/sh\nkill -USR1 $$',
  'bin/echo': '#!/bin/sh\nprintf impostor',
  'bin/cd': '#!/bin/sh\nprintf impostor',
  'bin/time': '#!/bin/sh\nprintf impostor',
  'bin/locked': '',
  'startup.sh': 'show() { echo from BASH_ENV; }',
};

const TEXTS = [
  ...[
    'show "a b"\'c\'d "\\a\\"\\$\\\\" "" \\* a\\\n b \\\n c "d\\\ne"',
    '\n show HEAD~1 @{u} {} a^! ] "~" a#\n ',
    'show a=b:~',
    'show {1..2} {a,"b"}',
    'show a\nshow b',
    'show "a',
    'show a\\',
    '"A"=1 show',
    'A+=1 show',
    '! show',
    '"" a',
    '\\\n show',
  ],
  ...[
    'show a  b',
    " show\t'a b' '' x=1 ",
    "show 'a'b",
    "show 'a''b c'",
    "show 'a\nb'",
    'show a#b #c',
    'show ~ *',
    'show a\\ b',
  ],
  ...[
    'bin/show 1',
    './bin/show',
    'A=1 printenv A',
    'show if',
    "'show' x",
    'show é',
    'show a\r',
    'show a=~ {a,b}',
    '%1',
    '',
  ],
  ...[
    'echo a  b',
    'echo -n a',
    'echo --version',
    "echo 'a\\nb'",
    'true --help',
    'false',
    'cd bin',
    'pwd',
    'exit 3',
    'time -x',
  ],
  ...[
    'bare',
    'broken',
    'dies',
    'locked',
    'bin',
    './bin',
    'missing',
    'ls --no-such-option',
    'cat',
    'printenv SHLVL',
    'printenv',
  ],
];

test('a command behaves the same with and without bash', async () => {
  const result = await run(
    `sh('chmod +x bin/bare');
    env.PATH = path.resolve('bin') + ':' + env.PATH;
    function outcome(text, options) {
      const {code, signal, stdout, stderr} = sh(text, {complex: true, quiet: true, input: 'in', ...options});
      const sorted = stdout.split('\\n').filter((line) => !line.startsWith('TOOLING_MARKS=')).sort();
      return {text, code, signal, sorted, stderr: text.startsWith('time') ? '' : stderr};
    }
    const compare = (text, options) => require('node:assert').deepStrictEqual(outcome(text, options), outcome(text, {...options, shell: 'bash'}));
    for (const text of ${JSON.stringify(TEXTS)}) compare(text);
    const settings = [{BASH_ENV: './startup.sh'}, {'BASH_FUNC_show%%': '() { echo function; }'}, {SHELLOPTS: 'xtrace'},
      {PATH: 'bin:' + env.PATH}, {SHLVL: undefined}, {SHLVL: 5}, {PWD: '/elsewhere'}, {OLDPWD: undefined}];
    for (const env of settings) for (const text of ['show a', 'printenv SHLVL PWD OLDPWD _']) compare(text, {env, cwd: '.'});`,
    {files},
  );
  assertPrinted(result, '');
});

test('a simple command really is started directly', async () => {
  const project = new Project({
    'spy.cjs': `const children = require('node:child_process'), {spawn} = children;
      children.spawn = (file, ...rest) => (console.log(require('node:path').basename(file)), spawn(file, ...rest));`,
    'script.js': "sh('true'); echo('--'); sh.text`uname ${'-s'}`; sh.text('uname | cat');",
  });
  const {stdout} = await project.exec([NODE, '-r', './spy.cjs', `${DIST}/tooling.js`, 'script.js']);
  assert.equal(stdout.split('--\n')[1], 'uname\nbash\n');
});
