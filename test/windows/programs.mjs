// Which program a command starts.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {FAILS, lines} from '../support/processes.mjs';
import {assertPrinted, NODE, runScript} from '../support/project.mjs';
import {batch, ONLY_NODE, SHOW, withShims} from './support.mjs';

test('a simple command needs no shell, whether it suspends or blocks', async () => {
  const result = await runScript(
    String.raw`${ONLY_NODE}
    sh('node show.js a "b c" \'d\'e HEAD~1 @{u} é');
    sh('\n  node show.js \\\n    continued\n');
    sh('GREETING="a b" node -p process.env.greeting', {spawn: {windowsHide: true}});
    echo({get blocked() { return sh.text('./show.js "through its shebang"'); }}.blocked);
    sh("echo x 'C:\\a'");
    echo(sh.ok('true'), sh.ok('false'), sh('exit 7', {complex: true}).code, shell.exec('node -p 1', {silent: true}).trim());
    echo(sh.text('node -e "process.stdin.pipe(process.stdout)"', {input: sh.start('echo piped')}));`,
    {files: {'show.js': SHOW}},
  );
  const shown = ['["a","b c","de","HEAD~1","@{u}","é"]', '["continued"]', 'a b', '["through its shebang"]'];
  assertPrinted(result, lines(...shown, 'x C:\\a', 'true false 7 1', 'piped'));
});

test('a name is found through PATH and PATHEXT, and never in the working directory', async () => {
  const files = Object.fromEntries(
    ['here.cmd', 'a b/two.cmd', 'a b/two.bat', 'a b/wsh.js', 'a b/v1.2.cmd'].map((name) => [
      name,
      batch(`@echo ${name}`),
    ]),
  );
  const result = await runScript(
    `${ONLY_NODE}
    env.PATH += ';;"' + path.resolve('a b') + '";';
    env.PATHEXT = '.JS;.EXE;.CMD;.BAT';
    for (const name of ['two', 'TWO.bat', 'v1.2', './here']) echo(sh.text(name));
    echo(within({env: {PathExt: '.BAT'}}, sh.text(['two'])));
    echo(path.relative('.', which('two')), which('here'), which('wsh'));
    for (const command of ['here', ['here'], 'wsh', ['./here.cmd.']]) {
      const {code, stderr} = sh(command, {complex: true, quiet: true});
      echo(code, stderr.split('\\n')[0]);
    }`,
    {files},
  );
  const missing = ['here', 'here', 'wsh', './here.cmd.'].map((name) => `127 ${name}: command not found`);
  const found = ['a b/two.cmd', 'a b/two.bat', 'a b/v1.2.cmd', 'here.cmd', 'a b/two.bat'];
  assertPrinted(result, lines(...found, 'a b\\two.cmd null null', ...missing));
});

test('the shims of package managers are read, so cmd.exe never sees their arguments', async () => {
  const pnpm = (script) => [
    '@IF EXIST "%~dp0\\node.exe" (',
    `  "%~dp0\\node.exe"  "%~dp0\\..\\..\\${script}" %*`,
    ') ELSE (',
    '  @SET PATHEXT=%PATHEXT:;.JS;=;%',
    `  node  "%~dp0\\..\\..\\${script}" %*`,
    ')',
  ];
  const project = await withShims(
    {npms: 'show.js', flagged: 'flagged.js', nested: 'nested.js'},
    {
      'show.js': SHOW,
      'flagged.js': '#!/usr/bin/env -S node --no-warnings\nconsole.log(process.execArgv, process.argv.slice(2));',
      'nested.js': '#!/usr/bin/env npms\n',
      'modules.js': 'console.log(process.env.NODE_PATH, process.argv.slice(2));',
      'node_modules/.bin/corepacks.cmd': batch('@SETLOCAL', ...pnpm('show.js')),
      'node_modules/.bin/yarns.cmd': '@echo off\nnode "%~dp0\\..\\..\\show.js" %*\n',
      'node_modules/.bin/pnpms.CMD': batch(
        '@SETLOCAL',
        ...['@IF NOT DEFINED NODE_PATH (', '  @SET "NODE_PATH=C:\\own"', ') ELSE ('],
        ...['  @SET "NODE_PATH=C:\\own;%NODE_PATH%"', ')', ...pnpm('modules.js')],
      ),
      'script.js': `
        for (const name of ['npms', 'corepacks', 'yarns', 'flagged']) sh([name, '%"']);
        echo(sh.json(['nested', '%"']).map((arg) => path.basename(arg)));
        for (const NODE_PATH of [undefined, 'C:\\\\outer']) sh(['pnpms', '%"'], {env: {NODE_PATH}});`,
    },
  );
  const read = [
    "[ '--no-warnings' ] [ '%\"' ]",
    "[ 'nested.js', '%\"' ]",
    "C:\\own [ '%\"' ]",
    "C:\\own;C:\\outer [ '%\"' ]",
  ];
  assertPrinted(await project.tooling(['script.js']), lines(...Array(3).fill('["%\\""]'), ...read));
});

test('a shim of a native program starts that program', async () => {
  const project = await withShims({native: 'own.exe'}, {'own.exe': '', 'script.js': `sh(['native', '-p', '"100%"']);`});
  fs.copyFileSync(NODE, project.path('own.exe'));
  assertPrinted(await project.tooling(['script.js']), '100%\n');
});

test('a batch file that does more than a shim is run whole, and gives its status', async () => {
  const call = '@node "%~dp0show.js" %*';
  const result = await runScript(
    `echo(sh.lines('./more a'), sh.lines('./twice b'), sh('./fails', {complex: true}).code);`,
    {
      files: {
        'show.js': SHOW,
        'more.cmd': batch('@echo first', call),
        'twice.cmd': batch(call, call),
        'fails.bat': batch('@exit 7'),
      },
    },
  );
  assertPrinted(result, `[ 'first', '["a"]' ] [ '["b"]', '["b"]' ] 7\n`);
});

test('npm and npx run, and give way to an npm that was installed later', async () => {
  const own = await runScript(`echo(sh.text('npm --version'));`);
  assert.match(own.stdout, /^\d+\.\d+\.\d+\n$/, own.stderr);
  const upgraded = await runScript(`env.npm_config_prefix = path.resolve('prefix'); sh\`npx \${'100%'}\`;`, {
    files: {'prefix/node_modules/npm/bin/npx-cli.js': SHOW},
  });
  assertPrinted(upgraded, '["100%"]\n');
});

test('a shim that leads back to itself is an error', async () => {
  const result = await runScript(`${FAILS} echo(/leads back to itself/.test(fails(() => sh('loop')).message));`, {
    files: {'node_modules/.bin/loop': '#!/usr/bin/env loop\n'},
  });
  assertPrinted(result, 'true\n');
});
