import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

// Two commands meet at a FIFO, so neither ends unless both run at once.
const MEET = `
  let count = 0;
  const meet = (side) => sh\`if [ \${side} = 0 ]; then echo >fifo; else cat fifo >/dev/null; fi\`;
  function check(name, first, second = first) {
    sh('rm -f fifo; mkfifo fifo');
    try { timeout('60s', parallel(first(0), second(1))); count++; } catch (error) { echo(name, error.message); }
  }`;

/** Each way is the text of a function of `side` that comes to `meet(side)`. */
async function assertConcurrent(declarations, ways, files) {
  const checks = ways.map((way) => `check(${JSON.stringify(way)}, ${way});`);
  assertPrinted(
    await runScript([MEET, declarations, ...checks, 'echo(count);'].join('\n'), {files}),
    `${ways.length}\n`,
  );
}

test('concurrency survives functions, however they are reached', () =>
  assertConcurrent(
    `function down(n, side) { return n ? down(n - 1, side) : meet(side); }
    const through = (fn, ...args) => fn(...args);
    const make = () => (side) => meet(side);
    const table = new Map([['meet', meet]]);
    let assigned;
    assigned = meet;`,
    [
      '(side) => down(3, side)',
      '(side) => through(meet, side)',
      '(side) => make()(side)',
      "(side) => table.get('meet')(side)",
      '(side) => assigned?.(side)',
      '(side) => meet.call(null, side)',
      '(side) => meet.apply(null, [side])',
      'meet.bind(null)',
      'async (side) => { await null; meet(side); }',
      'async (side) => { for await (const _ of (async function* () { yield meet(side); })()); }',
      '(side, {unused} = {}) => { try { return; } finally { meet(side); } }',
      '(side) => ({yield: meet(side)}).yield',
      '(side) => { using held = null; meet(side); }',
      '(side) => retry(within({}, meet(side)))',
    ],
  ));

test('concurrency survives methods', () =>
  assertConcurrent(
    `class Base { label = 1; run(side) { meet(side); } static start(side) { new this().run(side); } }
    class Job extends Base {
      field = (side) => this.#hidden(side);
      constructor() { super(); this.bound = this.run.bind(this); this.arrow = (side) => this.run(side); }
      run(side) { const {label = super.label} = this; super.run(side); }
      #hidden(side) { meet(side); }
    }
    const job = new Job();
    const named = {['comp' + 'uted']: meet, map(side) { meet(side); }};`,
    ['(side) => job.run(side)', 'job.field', 'job.bound', 'job.arrow', '(side) => Job.start(side)'].concat(
      '(side) => named.computed(side)',
      '(side) => named.map(side)',
    ),
  ));

test('concurrency survives the callbacks of array methods', () => {
  const methods = 'forEach map flatMap filter find findIndex findLast findLastIndex some every'.split(' ');
  return assertConcurrent('', [
    ...methods.map((method) => `(side) => [side].${method}(meet)`),
    ...['reduce', 'reduceRight'].map((method) => `(side) => [side].${method}((_, each) => meet(each), 0)`),
  ]);
});

test('concurrency survives runners, other files and their top levels', () =>
  assertConcurrent(
    `import passOn, {Runner} from './module.mjs';
    const common = require('./common.cjs');
    const {text} = sh.with({quiet: true});
    globalThis.meetAtTop = meet;`,
    [
      "(side) => text(side ? 'cat fifo' : 'echo >fifo')",
      '(side) => passOn(meet, side)',
      '(side) => new Runner(meet).start(side)',
      '(side) => common.each([side], meet)',
      '(side) => require(`./top${side}.js`)',
    ],
    {
      'module.mjs': `export default (fn, side) => fn(side);
        export class Runner { constructor(fn) { this.fn = fn; } start(side) { this.fn(side); } }`,
      'common.cjs': 'exports.each = (items, fn) => items.forEach(fn);',
      'top0.js': 'meetAtTop(0);',
      'top1.js': 'meetAtTop(1);',
    },
  ));

test('steps handed to Promise.all and its like run at once', async () => {
  const run = await runScript(`
    sh('mkfifo fifo');
    const commands = ['echo met >fifo', 'cat fifo'];
    echo(await Promise.all([sh.text(commands[0]), sh.text(commands[1])]));
    echo(await Promise.all(commands.map(sh.text)));
    echo(await Promise.all(commands.map((command) => { return sh.text(command); })));
    echo((await Promise.allSettled(commands.map(async (command) => sh.text(command) + '!')))[1].value);`);
  assertPrinted(run, "[ '', 'met' ]\n".repeat(3) + 'met!\n');
});
