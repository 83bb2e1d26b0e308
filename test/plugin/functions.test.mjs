// What a function keeps when it is given two ways to run.
import {test} from 'node:test';
import {assertPrinted, runScript} from '../support/project.mjs';

test('a function stays the kind that it was', async () => {
  const run = await runScript(`
    const kindOf = (fn) => [fn.name, fn.length, fn.constructor.name, 'prototype' in fn].join();
    function plain(a, {b}, c = 1) { exists('.'); }
    const arrow = (...rest) => exists('.');
    const {method, later, items} = {
      method(a) { exists('.'); },
      async later(a, b) { exists('.'); },
      *items() { exists('.'); },
    };
    for (const fn of [plain, arrow, method, later, items]) echo(kindOf(fn));
    echo(JSON.stringify([(() => exists('.')).bind().name, (class { static own() { return exists('.') && this.name; } }).own()]));`);
  assertPrinted(
    run,
    'plain,2,Function,true\narrow,0,Function,false\nmethod,1,Function,false\nlater,2,AsyncFunction,false\n' +
      'items,0,GeneratorFunction,true\n["bound ",""]\n',
  );
});

test('sloppy code keeps its meaning', async () => {
  const run = await runScript(`
    const step = () => exists('.');
    function aliased(a) { arguments[0] = step(); return a; }
    function repeated(_, _, c) { return [c].map(() => step()).concat(_); }
    function named() { var yield = step(); return yield; }
    function evaluates(a) { step(); return eval('a + 1'); }
    function scoped() { with ({tag: 'with', own() { return step() && this.tag; }}) return own(); }
    function hoists() { if (step()) { function inner() { return 'inner'; } } return inner(); }
    function redeclares(a) { var a; step(); return a; }
    function nested() { with ({tag: 'nested', own() { return step() && this.tag; }}) return (() => own())(); }
    const anonymous = function (n) { step(); return n && n + arguments.callee(n - 1); };
    echo(nested(), anonymous(3));
    function isGlobal() { step(); return this === globalThis; }
    echo(aliased(0), repeated(1, 2, 3), named(), evaluates(1), scoped(), hoists(), redeclares('a'), isGlobal());`);
  assertPrinted(run, 'nested 6\ntrue [ true, 2 ] true 2 with inner a true\n');
});

test('super can be assigned, and this is not needed before it exists', async () => {
  const run = await runScript(`
    class Base {
      constructor(make) { this.made = make(); }
      tag(strings) { return this.made + strings[0]; }
    }
    class Job extends Base {
      constructor() { super(() => exists('.') || this.never); }
      set() { super.value = sh.text('echo set'); return this.value; }
      tagged() { exists('.'); return [super.tag\`!\`, super.tag?.(['?'])]; }
    }
    echo(new Job().set(), new Job().tagged());`);
  assertPrinted(run, "set [ 'true!', 'true?' ]\n");
});

test('a function that names no step runs elsewhere as text', async () => {
  const run = await runScript(`
    const fns = [
      (page) => page.find('a'),
      function ({find}, key = 'b') { try { return find(key); } catch { return 'failed'; } finally { find(key); } },
      (page) => ['c'].map((key) => page.find(key)).join(),
      async (page) => { try { return await page.find('d'); } finally { page.find('d'); } },
      async (page) => page.find((await import('node:path')).posix.sep),
      (page) => new (class { constructor() { this.run = this.run.bind(this); } run() { return page.find('e'); } })().run(),
    ];
    const calls = fns.map((fn) => \`console.log(await (\${fn})({find: (key) => key + key}));\`);
    writeFile('elsewhere.mjs', calls.join('\\n'));
    sh([process.execPath, 'elsewhere.mjs']);
    exports.anyCallMayBeAStep = true;`);
  assertPrinted(run, 'aa\nbb\ncc\ndd\n//\nee\n');
});

test('calling what is no function gives the usual error, after the arguments', async () => {
  const run = await runScript(`
    const tools = {};
    try { tools.build(echo('argument')); } catch (error) { echo(error.name, error.message); }`);
  assertPrinted(run, 'argument\nTypeError tools.build is not a function\n');
});

test('a helper can recurse a thousand deep, and a stack overflow leaves later calls sound', async () => {
  const run = await runScript(`
    const down = (n) => (n ? down(n - 1) + 1 : +exists('.'));
    try { down(Infinity); } catch (error) { echo(error.name); }
    echo(down(1000), Array.from([1], down));`);
  assertPrinted(run, 'RangeError\n1001 [ 2 ]\n');
});
