import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../../support/project.mjs';

const project = new Project({
  'ship.js': `try {
    echo(JSON.stringify(cli({
      description: 'Ships it', version: '1.2.3', afterHelp: 'See the wiki.',
      arguments: [{name: '<zone>', choices: [1, 2], parser: Number}, {name: '[ports...]', parser: parseInt}],
      options: [
        {flags: '-t, --tag <tag>', description: 'The tag', default: 'latest', env: 'SHIP_TAG'},
        {flags: '--no-push'},
        {flags: '--label <text>', default: [], parser: (text, labels) => [...labels, text]},
        {flags: '--size <n>', parser: Number},
      ],
    })));
  } catch { echo('caught'); }`,
});
const ship = (args, env) => project.tooling(['ship.js', ...args], {env});

test('arguments and options are parsed, with defaults and variables', async () => {
  const parsed = async (...given) => JSON.parse((await ship(...given)).stdout);
  assert.deepEqual(await parsed(['1']), {args: [1, []], options: {tag: 'latest', push: true, label: []}});
  assert.deepEqual(await parsed(['2', '80', '10', '--label', 'a', '--no-push', '--label=b'], {SHIP_TAG: 'v1'}), {
    args: [2, [80, 10]],
    options: {tag: 'v1', push: false, label: ['a', 'b']},
  });
  assert.equal((await parsed(['1', '-t', 'v2'], {SHIP_TAG: 'v1'})).options.tag, 'v2');
});

test('--help and --version print on stdout, and end the script', async () => {
  const {status, stdout} = await ship(['--help']);
  assert.equal(status, 0);
  assert.match(
    stdout,
    /^Usage: ship\.js \[options\] <zone> \[ports\.\.\.\]\n\nShips it\n[^]*The tag.*SHIP_TAG[^]*See the wiki\.\n$/,
  );
  assertPrinted(await ship(['--version']), '1.2.3\n');
});

test('wrong use is status 2, which no catch stops', async () => {
  const cases = [
    [[], /missing required argument 'zone'/],
    [['3'], /Allowed choices are 1, 2/],
    [['1', '--size', 'big'], /'big' is invalid\. It is not a number/],
    [['1', '--tags'], /unknown option '--tags'[^]*--tag/],
  ];
  for (const [args, pattern] of cases) {
    const run = await ship(args);
    assertFailed(run, 2, pattern, /--help/);
    assert.equal(run.stdout, '');
  }
});

test("a library's function or a step can be a parser", async () => {
  const run = await runScript(
    `const {options: o} = cli({options: [
      {flags: '--dir <dir>', parser: path.resolve}, {flags: '--name <file>', default: '.txt', parser: path.basename},
      {flags: '--json <values...>', parser: JSON.parse}, {flags: '--config <file>', parser: readJSON},
    ]});
    echo(o.dir === path.join(pwd(), 'out'), o.name, o.json, o.config);`,
    {files: {'c.json': '7'}, args: ['--dir', 'out', '--name', 'a/b.txt', '--json', '1', 'true', '--config', 'c.json']},
  );
  assertPrinted(run, 'true b.txt [ 1, true ] 7\n');
});

test('the names of tasks pass', async () => {
  const source = `const {options} = cli({options: [{flags: '--to <place>'}]}); task('send', echo(options.to));`;
  const {status, stdout} = await runScript(source, {args: ['send', '--to', 'moon']});
  assert.deepEqual([status, stdout], [0, 'moon\n']);
});

test("a fault in the definition is the script's, and is named", async () => {
  assertFailed(
    await runScript(`cli({options: [{flag: '-x'}]})`),
    1,
    /no option 'flag'\. Did you mean flags\?/,
    /script\.js:1/,
  );
});

test('a switch is off when its variable says so', async () => {
  const switches = new Project({
    'a.js': `const {options} = cli({options: [
      {flags: '--purge', env: 'ON'}, {flags: '--push', env: 'ON', default: true}, {flags: '--no-tag', env: 'ON'},
    ]});
    echo(options.purge, options.push, options.tag);`,
  });
  for (const ON of ['false', 'FALSE', '0', ''])
    assertPrinted(await switches.tooling(['a.js'], {env: {ON}}), 'false false true\n');
  assertPrinted(await switches.tooling(['a.js'], {env: {ON: '1'}}), 'true true false\n');
  assertPrinted(await switches.tooling(['a.js', '--purge'], {env: {ON: '0'}}), 'true false true\n');
});

test('a parser gets the earlier value, also in a parameter that has a default', async () => {
  const run = await runScript(
    `const {args, options} = cli({
      arguments: [{name: '[files...]', parser: function (file, all = []) { sleep(0); return [file, ...all]; }}],
      options: [{flags: '-t <tag>', parser: (tag, tags = []) => [...tags, tag]}, {flags: '-v', parser: (_, n = 0) => n + 1}],
    });
    echo(JSON.stringify([args, options]));`,
    {args: ['-t', 'a', '-t', 'b', '-vvv', 'x', 'y']},
  );
  assertPrinted(run, '[[["y","x"]],{"t":["a","b"],"v":3}]\n');
});
