import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, Project, runScript} from '../support/project.mjs';

const LIB = `export const release = (place) => sh\`true \${place}\`;
  export const run = (...words) => words;
  export const relay = () => sh\`true \${argv.slice(1)}\`;`;
const NAMED = `import {parseArgs} from 'node:util'; const {values} = parseArgs({strict: false});`;

async function isReal(source, args) {
  const run = await runScript(`${source}\nwriteFile('real', '');`, {
    args,
    files: {'lib.js': LIB, 'node_modules/parser/index.js': 'module.exports = () => ({});'},
  });
  assert.equal(run.status, 0, run.stderr);
  return run.project.has('real');
}

test('a late --dry-run is a dry run, whatever else the script does with those words', async () => {
  const sources = [
    `import {release} from './lib.js'; release(argv[0]);`,
    `// Try --dry-run first.\necho(argv, 'Tip: use --dry-run to preview');`,
    'sh`true --dry-run ${argv[0]}`; sh(["true", "--dry-run"]); const more = ["-a"]; more.push("--dry-run"); sh`true ${more}`;',
    `import {run} from './lib.js'; run('npm', ['publish', '--dry-run'], argv[0]);`,
    `export const FLAGS = {preview: '--dry-run'}; const flag = () => '--dry-run'; echo('--dry-run', flag(), argv[0]);`,
    'for (const host of argv) sh`true ${host}`;',
    'sh`true ${argv.filter((word) => !word.startsWith("-"))} ${argv.slice(0, 1)} ${argv.slice(2)}`;',
    `const dryRun = false; echo(argv[0], dryRun, {}.dryRun);`,
    `import {run} from './lib.js'; const {dryRun} = run(argv, argv.filter((word) => !word.startsWith('--')));`,
    `${NAMED} echo(values.tag);`,
    'const has = (name) => argv.includes(`--${name}`); has("force");',
    'const give = (name) => sh`true ${`--${name}`} ${argv[0]}`; give("dry-run");',
    'echo(chalk.red.bold`${argv}`, String.raw`${argv}`);',
    `cli({arguments: [{name: '<place>'}]});`,
  ];
  for (const source of sources) assert.equal(await isReal(source, ['live', '--dry-run']), false, source);
});

test("it is the script's own where that spells it, parses it or hands it on", async () => {
  const sources = [
    `const FLAG = '--dry-run'; const has = (flag) => process.argv.includes(flag); has(FLAG);`,
    `for (const word of argv) switch (word) { case '--dry-run': }`,
    `const known = new Set(['--yes', '--dry-run']); argv.filter((word) => known.has(word));`,
    `argv.includes('--dry-run');`,
    'const has = (name) => argv.includes(`--${name}`); has("dry-run");',
    `const at = (name) => process.argv.indexOf('--' + name); at('dry-run');`,
    `argv.map((word) => word.replace(/^-+/, '')).includes('dry-run');`,
    `argv.some((word) => /^--dry-run$/.test(word));`,
    `cli({arguments: [{name: '<place>'}], options: [{flags: '-n, --dry-run'}]});`,
    `${NAMED} echo(values['dry-run']);`,
    `import parse from 'parser'; echo(parse(process.argv.slice(2)).dryRun);`,
    `const o = {}; for (const word of argv) if (word.startsWith('--')) o[word.slice(2)] = true; echo(o['dry-run']);`,
    'const [first, ...rest] = argv; sh(["true", ...rest]);',
    'const run = (words) => sh(`true ${words.join(" ")}`); run(process.argv.slice(2));',
    `import {relay} from './lib.js'; relay();`,
  ];
  for (const source of sources) assert.equal(await isReal(source, ['live', '--dry-run']), true, source);
});

test('the flag stays in argv, ends at --, and is not lost to a slip', async () => {
  const project = new Project({'a.js': 'echo(argv.join()); mkdir("made");'});
  assert.equal((await project.tooling(['a.js', 'x', '--dry-run'])).stdout, 'x,--dry-run\n');
  assertFailed(await project.tooling(['a.js', '--dryrun']), 2, /Did you mean --dry-run\?/);
  assertFailed(await project.tooling(['a.js', '--dry-run=true']), 2, /takes no value/);
  assertFailed(await project.write({'b.js': 'mkdir("made");'}).tooling(['b.js', '-h']), 2, /reads no flags/);
  assert.ok(!project.has('made'));
  assertPrinted(await project.tooling(['a.js', '--', '--dry-run']), '--,--dry-run\n');
  assertPrinted(await project.tooling(['-e', 'echo(argv.join())', '--', '--dry-run']), '--dry-run\n');
});

test('what a task does with argv counts only when that task is named', async () => {
  const project = new Project({
    'lib.js': LIB,
    'tasks.js': `import {relay} from './lib.js';
      const define = (name, body) => task(name, body);
      task('test', () => sh\`echo \${argv.slice(1)}\`);
      task('imported', relay);
      define('wrapped', () => sh\`true \${argv}\`);
      task('publish', () => echo(argv.includes('--dry-run')));
      task('deploy', {description: 'Go live'}, sh('touch deployed'));`,
  });
  for (const flag of ['--dry-run', '--help', '-h', '--list'])
    assert.equal((await project.tooling(['deploy', flag])).status, 0);
  assert.ok(!project.has('deployed'));
  assert.equal((await project.tooling(['test', '--watch', '--help'])).stdout, '--watch --help\n');
  assert.doesNotMatch((await project.tooling(['imported', '--dry-run'])).stderr, /dry run/);
});

test("the flags for tasks are the script's where it has none", async () => {
  const args = ['--force', '--watch', '--jobs', '--resume', '--verbose', '--help'];
  assertPrinted(await runScript('sh("true"); echo(argv.join(" "))', {args}), `${args.join(' ')}\n`);
});

test('no task is lost to a flag before it', async () => {
  const tasks = `for (const name of ['default', 'lint', 'test']) task(name, echo(name));`;
  const project = new Project({
    'blind.js': tasks,
    'reads.js': `argv.includes('--fix'); argv[argv.indexOf('--env') + 1]; ${tasks}`,
    'cli.js': `cli({options: [{flags: '--env <name>'}, {flags: '--fix'}, {flags: '--tags <tags...>'}]}); ${tasks}`,
  });
  const cases = [
    ['blind.js --force lint', 'lint'],
    ['blind.js lint --verbose test', 'lint test'],
    ['blind.js -j 2 lint --jobs=3 -j4 --keep-going --quiet test', 'lint test'],
    ['blind.js lint -x test', 'lint test'],
    ['reads.js lint --fix test', 'lint test'],
    ['reads.js --env live lint', 'lint'],
    ['reads.js --env test lint', 'lint'],
    ['reads.js lint --env test', 'lint'],
    ['reads.js --env live', 'default'],
    ['reads.js lint -- test', 'lint'],
    ['cli.js --env test lint --force --fix test', 'lint test'],
  ];
  for (const [line, expected] of cases) {
    const {status, stdout} = await project.tooling(line.split(' '));
    assert.deepEqual([line, status, stdout.trim().replaceAll('\n', ' ')], [line, 0, expected]);
  }
  const refusals = [
    ['blind.js --force lnit', /Did you mean lint\?/],
    ['reads.js --fix lnit', /Did you mean lint\?/],
    ['blind.js -- lint', /lint comes after --/],
    ['blind.js --jobs lint', /--jobs needs a whole number/],
    ['cli.js --tags a lint', /lint was read as a value/],
    ['cli.js lint --fxi', /unknown option '--fxi'/],
  ];
  for (const [line, pattern] of refusals) {
    const run = await project.tooling(line.split(' '));
    assertFailed(run, 2, pattern);
    assert.equal(run.stdout, '');
  }
});

test('where --dry-run is handed on, the first command that runs without it gets a warning', async () => {
  const project = new Project({
    'a.js': "if (argv[0] === 'test') sh`true ${argv.slice(1)}`;\nelse { sh('true'); sh('true'); }",
  });
  assertPrinted(await project.tooling(['a.js', 'test', '--dry-run']), '');
  const {stderr} = await project.tooling(['a.js', 'deploy', '--dry-run']);
  assert.match(stderr, /^Warning: a\.js:2:\d+: This is no dry run.*\n$/);
});
