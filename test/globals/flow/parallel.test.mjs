import assert from 'node:assert/strict';
import {test} from 'node:test';
import {FAILS, lines, projectWith, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted, TOOLING} from '../../support/project.mjs';

/** Each spelling runs `meet('a')` and `meet('b')`, neither of which can end before the other has begun. */
const LISTS = [
  "parallel(meet('a'), meet('b'))",
  "parallel(() => meet('a'), async () => meet('b'))",
  "parallel({concurrency: 2}, meet('a'), meet('b'))",
  "parallel(options, meet('a'), meet('b'))",
  "parallel(config.options, meet('a'), meet('b'))",
  "parallel([meet('a'), meet('b')])",
  "parallel(meet('a'), ...['b'].map(meet))",
  'parallel(names.map(meet))',
  'parallel(...names.map((name) => meet(name)))',
  'parallel(options, names.map((name) => () => meet(name)))',
  'parallel(functions)',
  'parallel(...functions)',
  'parallel(options, functions)',
  'parallel(config.functions)',
  'parallel(functions.slice())',
  'parallel.map(names, meet)',
  'parallel.map(new Set(names), async (_, index) => meet(names[index]), options)',
];
const NAMED = [
  "parallel({a: meet('a'), b: () => meet('b')})",
  "parallel(options, {a: meet('a'), [names[1]]: meet('b')})",
  'parallel(named)',
  'parallel(options, named)',
  'parallel(Object.fromEntries(Object.entries(named)))',
];

test('every spelling runs its branches at once and keeps their order', async () => {
  const result = await run(`let round = 0;
    const meet = (name) => sh.text\`touch \${round + name}; after \${round}a \${round}b; echo \${name}\`;
    const [names, options] = [['a', 'b'], {failFast: true}];
    const functions = names.map((name) => () => meet(name));
    const [config, named] = [{options, functions}, {a: functions[0], b: functions[1]}];
    ${[...LISTS, ...NAMED].map((call) => `round++; echo(JSON.stringify(${call}));`).join('\n')}`);
  assertPrinted(result, lines(...LISTS.map(() => '["a","b"]'), ...NAMED.map(() => '{"a":"a","b":"b"}')));
});

test('the result has the same shape with no branch or with one', async () => {
  const result = await run(`const [none, options] = [[], {concurrency: 2}];
    echo(parallel(), parallel(none), parallel({concurrency: 2}, ...none), parallel(options, ...none), parallel.map(none, echo), parallel({}));
    echo(parallel([1].map(() => [() => echo('called')])), parallel({output: 1 + 1}));
    const makeOptions = () => ({concurrency: 1});
    echo(parallel(makeOptions(), 2));`);
  assertPrinted(
    result,
    lines('[] [] [] [] [] {}', '[ [ [Function (anonymous)] ] ] { output: 2 }', '[ { concurrency: 1 }, 2 ]'),
  );
});

test('concurrency is reached and never passed', async () => {
  const result = await run(`let [running, most] = [0, 0];
    parallel.map(Array(9).keys(), () => { most = Math.max(most, ++running); sleep(1); running--; }, {concurrency: 3});
    echo(most);`);
  assertPrinted(result, '3\n');
});

test('the first failure cancels the rest at any depth, and is thrown after their cleanup', async () => {
  const result =
    await run(`${FAILS} function waiter() { defer(sh('echo deferred')); parallel(sh('stay deep'), sleep('1h')); }
    const thrown = fails(() => parallel({concurrency: 3}, waiter(), new Promise(() => {}), () => { sh('after deep'); throw 'text'; }, echo('queued')));
    echo(thrown);
    sh('state deep');`);
  assertPrinted(result, lines('deferred', 'text', 'deep ended'));
});

test('a second failure is reported, and the first decides the status', async () => {
  const result = await run(`function untidy() { try { sleep('1h'); } finally { sh('exit 4'); } }
    parallel(untidy(), sh('exit 3'));`);
  assertFailed(result, 3, /status 3/, /failed too:\n.*status 4/);
});

test('without failFast all run, and every failure is in the error and the report', async () => {
  const result = await run("parallel({failFast: false, concurrency: 1}, sh('exit 5'), JSON.parse('{'), echo('ran'));");
  assertFailed(result, 5, /2 of 3 branches failed/, /status 5/, /SyntaxError/);
  assert.equal(result.stdout, 'ran\n');
});

test("a branch has its own directory, and leaves the script's stdin alone", async () => {
  const result = await run(
    `const top = pwd();
    echo(parallel(() => { cd('sub'); return parallel(sh.text('ls'))[0]; }, () => { sleep(1); return pwd() === top; }, sh.text('cat')));
    echo(process.cwd() === top, sh.text('cat'));`,
    {files: {'sub/inner': ''}, input: 'kept'},
  );
  assertPrinted(result, lines("[ 'inner', true, '' ]", 'true kept'));
});

test('wrong use is named before any branch runs', async () => {
  const result = await run(`${FAILS}
    echo(fails(() => parallel({concurency: 1}, echo('ran'))).message);
    echo(fails(() => parallel({concurrency: 0}, echo('ran'))).message);
    echo(fails(() => parallel.map([1], echo, {output: 'all'})).message);
    echo(fails(() => parallel.map('ab', echo)).message);`);
  assert.match(
    result.stdout,
    /^.*Did you mean concurrency\?\n.*concurrency must be.*but is 0\.\n.*'lines' or 'group'.*\n.*items must be.*\n$/,
  );
});

test('an optional .map gives branches, also through a wrapper that applies its arguments', async () => {
  const result = await run(`
    const logged = (fn) => function () { return fn.apply(this, arguments); };
    const meet = logged((name) => sh.text\`touch \${name}; after a b; echo \${name}\`);
    echo(parallel(['a', 'b']?.map(meet)), parallel(...argv[0]?.map(meet)));`);
  assertPrinted(result, "[ 'a', 'b' ] []\n");
});

test('an empty list has no branches, but a function that gives one is a branch', async () => {
  const result = await run(
    'const none = []; echo(parallel(none.filter(Boolean)), parallel([]), parallel(() => none));',
  );
  assertPrinted(result, '[] [] [ [] ]\n');
});

const withFewDescriptors = (source) =>
  projectWith(source).exec(['sh', '-c', 'ulimit -n 64; exec "$@" script.js', 'sh', ...TOOLING]);

test('branches wait for descriptors, and afterwards there is no limit', async () => {
  const result = await withFewDescriptors(`const items = Array.from({length: 150}, (_, i) => i);
    echo(String(parallel.map(items, (i) => sh.text\`echo \${i} | cat\`)) === String(items));
    parallel.map(items, (i) => writeFile(\`f\${i}\`, String(i).repeat(1e5)));
    parallel.map(items, (i) => writeJSON(\`j\${i}\`, i));
    echo(parallel.map(items, (i) => readFile(\`f\${i}\`) === String(readJSON(\`j\${i}\`)).repeat(1e5)).every(Boolean));
    parallel(sh('touch a; after b'), sh('touch b; after a'));`);
  assertPrinted(result, 'true\ntrue\n');
});

test('a failure cancels the branches that wait for descriptors', async () => {
  const result = await withFewDescriptors(
    "parallel.map(Array.from({length: 150}, (_, i) => i), (i) => sh(i ? 'sleep 100' : 'sleep 0.3; exit 6'));",
  );
  assertFailed(result, 6, /status 6/);
  assert.doesNotMatch(result.stderr, /failed too/);
});

test('with nothing to wait for, a lack of descriptors is an error that names the fix', async () => {
  const result = await withFewDescriptors(`sh('true');
    try { for (;;) require('node:fs').openSync(__filename); } catch {}
    sh.text('echo a | cat');`);
  assertFailed(result, 1, /too many files are open.*ulimit -n/);
});
