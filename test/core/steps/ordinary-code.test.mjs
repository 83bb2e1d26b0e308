// Speed is for the benchmark. These look at which body runs: a generator shows in the raw frames of the stack.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertPrinted, NODE, Project, runScript} from '../../support/project.mjs';

const PROBE = {
  'node_modules/probe.js': `module.exports = function probe() {
    const [formatter, holder] = [Error.prepareStackTrace, {}];
    Error.prepareStackTrace = (_, sites) => sites;
    Error.captureStackTrace(holder, probe);
    const sites = holder.stack;
    Error.prepareStackTrace = formatter;
    const name = sites.find((site) => !site.getFileName()?.endsWith('core.js')).getFunctionName();
    return /\\$\\$/.test(name) ? 'generator' : 'ordinary';
  };`,
  'lib.js': `const probe = require('probe');
    export class Parser { test(options = {}) { options.onToken?.(); return [/a/].some((each) => each.test('')) || probe(); } }
    export const each = (fn, {twice = false} = {}) => { fn(); return probe(); }, unused = 0;`,
  'steps.js': "export function test() { sh('true'); } export class Site { run() { this.send(); } send() { test(); } }",
};

test('a function keeps its ordinary body until a step can get to it', async () => {
  const run = await runScript(
    `import {Parser, each} from './lib.js';
    import {test, Site} from './steps.js';
    function helper() { new Site().run(); }
    function timed(fn) { return fn(); }
    ['a'].forEach(helper);
    timed(test);
    Object.values({test, helper}).forEach((step) => step());
    retry(2, helper);
    await Promise.resolve().then(async () => helper());
    echo(new Parser().test(), each(() => helper()));
    require('./late.js');
    echo(new Parser().test());`,
    {files: {...PROBE, 'late.js': "globalThis.hooks = {onToken() { sh('true'); }};"}},
  );
  assertPrinted(run, 'ordinary generator\ngenerator\n');
});

test('a step that is put in an object, a map or a list of one file leaves other files alone', async () => {
  const run = await runScript(
    `import {Parser} from './lib.js';
    const helper = () => sh('true');
    const hooks = {}, table = {}, map = new Map([['a', helper]]), list = [];
    hooks.onToken = helper;
    for (const name of ['a', 'b']) table[name] = () => helper();
    map.set('b', helper);
    list.push(helper);
    parallel(hooks.onToken(), table[argv[0] ?? 'a'](), map.get('b')(), list.forEach((each) => each()));
    for (const each of map.values()) each();
    echo(new Parser().test());`,
    {files: PROBE},
  );
  assertPrinted(run, 'ordinary\n');
});

test('a function whose step is in a branch leaves its ordinary body there, with its variables', async () => {
  const run = await runScript(
    `const probe = require('probe');
    const job = {
      tag: 'job',
      run({name}, count = 1) {
        let seen = [this.tag, name, probe()];
        count++;
        if (name === 'a') seen.push(sh.text('echo step'));
        else if (name === 'b') return seen.join();
        return [...seen, count, this.tag, probe()].join();
      },
    };
    const either = (x) => x && sh.text('echo and');
    for (const name of 'abc') echo(parallel(job.run({name}), either(name === 'a')).join());`,
    {files: PROBE},
  );
  assertPrinted(
    run,
    'job,a,ordinary,step,2,job,generator,and\njob,b,ordinary,false\njob,c,ordinary,2,job,ordinary,false\n',
  );
});

test('recursion that reaches no step goes nearly as deep as in Node', async () => {
  const code = `const {through} = require('./lib.js');
    let deepest = 0;
    const down = (depth) => through(down, (deepest = depth)) + 1;
    try { down(0); } catch { console.log(String(deepest)); }`;
  const project = new Project({
    'lib.js': 'exports.through = (fn, depth) => fn(depth + 1);',
    'plain.js': code,
    'script.js': `[1].forEach(() => sh('true')); ${code}`,
  });
  const [own, plain] = [await project.tooling(['script.js']), await project.exec([NODE, 'plain.js'])];
  assert.ok(own.stdout / plain.stdout >= 0.8, `${own.stdout} of ${plain.stdout}`);
});

// The step makes no promise: at the limit of the stack, Node itself loses some.
test('a stack overflow in a loop of direct calls leaves later calls sound', async () => {
  const run = await runScript(`
    function down(n) { for (let i = 0; i < 2; i++) if (n) down(i ? n : 0); cd('.'); return 1; }
    for (let round = 0; round < 3; round++) {
      try { down(1); } catch (error) { echo(error.name, Array.from([0], down)[0]); }
    }`);
  assertPrinted(run, 'RangeError 1\n'.repeat(3));
});
