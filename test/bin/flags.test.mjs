import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, ROOT, TOOLING} from '../support/project.mjs';
import {openTerminal} from '../support/terminal.mjs';

const SOURCE = `echo(JSON.stringify(argv), process.argv.length - argv.length);`;
const project = new Project({'show.js': SOURCE, '-dash.js': SOURCE, 'folder/keep': ''});

test('wrong use is status 2, with the cause, and runs nothing', async () => {
  const cases = [
    [['--dryrun', 'show.js'], /no flag --dryrun\. Did you mean --dry-run\?/],
    [['-z', 'show.js'], /no flag -z/],
    [['--force=yes', 'show.js'], /--force takes no value/],
    [['-e'], /-e needs a value/],
    [['-e', 'echo(1)', '--eval=echo(2)'], /only once/],
    [['-e', 'echo(1)', '-p', '2'], /--eval and --print cannot be used together/],
    [['--check', '--compile', 'show.js'], /cannot be used together/],
    [['--json', 'show.js'], /--json needs -p or --lines/],
    [['--yaml', '--lines', 'x'], /--yaml needs -p\./],
    [['--sha256', 'abc', 'show.js'], /64 hexadecimal digits/],
    [['--trace', '--verbose', 'show.js'], /--trace needs a file/],
    [['--trace', 'folder', 'show.js'], /Cannot write the trace to folder/],
    [['show'], /no such file\. Did you mean show\.js\?/],
    [['folder'], /it is a folder/],
    [[], /Name a script to run/],
  ];
  for (const [args, pattern] of cases) {
    const run = await project.tooling(args);
    assertFailed(run, 2, pattern);
    assert.deepEqual([run.stdout, run.stderr.split('\n').length], ['', 2]);
  }
});

test('a forgotten trace file does not cost the script', async () => {
  assertFailed(await project.tooling(['--trace', 'show.js'], {input: 'echo(1)'}), 2, /but show\.js follows it/);
  assert.equal(project.read('show.js'), SOURCE);
});

test('on a terminal, no script is wrong use, not a wait', async () => {
  const {status, screen} = await openTerminal(project, TOOLING).ended;
  assert.equal(status, 2);
  assert.match(screen, /Name a script/);
});

test('flags end at the script, and the rest is untouched', async () => {
  const args = ['--help', '--', '-e', '', '007', 'a b'];
  for (const start of [['show.js'], ['--', '-dash.js'], ['-'], ['-e', SOURCE, '--']])
    assertPrinted(await project.tooling([...start, ...args], {input: SOURCE}), `${JSON.stringify(args)} 2\n`);
});

test('-e leaves stdin free, and an empty script that was asked for is fine', async () => {
  assertPrinted(await project.tooling(['-e', 'echo(stdin())'], {input: 'data'}), 'data\n');
  assertPrinted(await project.tooling(['-']), '');
});

test('--help and --version print on stdout', async () => {
  const {version} = JSON.parse(fs.readFileSync(`${ROOT}/package.json`));
  assertPrinted(await project.tooling(['-v']), `${version}\n`);
  const {status, stdout} = await project.tooling(['--help']);
  assert.equal(status, 0);
  assert.match(stdout, /Usage:[^]*--trace <file>[^]*Globals:\n {2}sh [^]*Exit status:/);
});

test('a flag that asks for no real run gets none, after a script that cannot read it', async () => {
  const project = new Project({
    'blind.js': "import 'fs'; require('node:fs'); Array.from('packages/cli'); mkdir('made');",
    'reading.js': 'echo(argv);',
  });
  for (const late of [['--check'], ['--list'], ['--help'], ['--', '--dry-run']])
    assertFailed(await project.tooling(['blind.js', ...late]), 2, /before the script's name/);
  assert.match((await project.tooling(['blind.js', '--dry-run'])).stderr, /\[dry run\] mkdir made/);
  assert.ok(!project.has('made'));
  assert.equal((await project.tooling(['reading.js', '--dry-run'])).stdout, "[ '--dry-run' ]\n");
});

test('--shell is the default shell, which the script can still change', async () => {
  const project = new Project({
    'own-shell': '#!/bin/sh\necho "own: $2"',
    'sub/keep': '',
    'a.js': "cd('sub'); sh('echo a'); sh('echo b', {shell: 'sh'}); sh(['echo', 'c']);",
  });
  assertPrinted(await project.tooling(['--shell', './own-shell', 'a.js']), 'own: echo a\nb\nc\n');
  assertFailed(await project.tooling(['--shell', 'no-such-shell', 'a.js']), 2, /no program no-such-shell/);
});

test('--keep-going reports each line that fails, goes on, and ends with status 1', async () => {
  const args = ['--keep-going', '--json', '--lines', 'x.n === 4 ? sh("exit 7") : x.n'];
  const run = await project.tooling(args, {input: '{"n":1}\nbroken\nnull\n{"n":4}\n{"n":5}\n'});
  assertFailed(run, 1, /stdin\]?:2[^]*line 3[^]*null[^]*line 4[^]*exit 7/);
  assert.equal(run.stdout, '1\n5\n');
  assertPrinted(await project.tooling(args, {input: '{"n":1}\n'}), '1\n');
});
