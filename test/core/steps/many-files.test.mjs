// Each case is a program of its own, because what one file lets escape changes how all the others run.
import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

// Two commands meet at a FIFO, so neither ends unless both run at once.
const MEET = 'sh`if [ ${side} = 0 ]; then echo >fifo; else cat fifo >/dev/null; fi`';

/** `setup` and the files may say MEET for the step. `way` is an expression of `side` that comes to it. */
const CASES = {
  'an imported class': {
    setup: "import {Site} from './lib.js'; const site = new Site();",
    way: 'site.publish(side)',
    'lib.js': 'export class Site { publish(side) { this.#send(side); } #send(side) { MEET; } }',
  },
  'a base class that names no step': {
    setup: "import {Job} from './lib.js'; class Build extends Job { test(side) { MEET; } }",
    way: 'new Build().run(side)',
    'lib.js': 'export class Job { run(side) { this.test(side); } test() {} }',
  },
  'methods under computed names that are also those of built-in methods': {
    setup: "import {git, push} from './lib.js'; for (const name of ['pu' + 'sh']) git[name] = (side) => MEET;",
    way: 'push(side)',
    'lib.js': 'export const git = Object.create(null); export function push(side) { git.push(side); }',
  },
  'a method that a library stores under a name that it is given': {
    setup: "import {add, run} from './lib.js'; add('test', (side) => MEET);",
    way: 'run(side)',
    'lib.js': `const all = Object.create(null);
      export function add(name, fn) { all[name] = fn; }
      export function run(side) { all.test(side); }`,
  },
  'a method that replaces another under a name that is built': {
    setup: "import {Build} from './lib.js'; const build = new Build({Done: (side) => MEET});",
    way: 'build.run(side)',
    'lib.js': `export class Build {
      constructor(handlers) { for (const [event, handler] of Object.entries(handlers)) this['on' + event] = handler; }
      onDone() {}
      run(side) { this.onDone(side); }
    }`,
  },
  'commands that are named after their files': {
    setup:
      "import {commands, run} from './lib.js'; for (const file of ['./test.js']) commands[file.slice(2, -3)] = require(file);",
    way: 'run(side)',
    'lib.js': 'export const commands = Object.create(null); export const run = (side) => commands.test(side);',
    'test.js': 'module.exports = (side) => MEET;',
  },
  'an emitter of the script’s own': {
    setup:
      "import Bus from './lib.js'; const make = () => new Bus(); const bus = make(); bus.on('go', (side) => MEET);",
    way: "bus.emit('go', side)",
    'lib.js': `function Bus() { this.all = []; }
      Bus.prototype.on = Bus.prototype.listen = function (_, fn) { this.all.push(fn); };
      Bus.prototype.emit = function (_, value) { for (const fn of this.all) fn(value); };
      module.exports = Bus;`,
  },
  'a proxy': {
    setup: "import {git} from './proxy.js'; import {push} from './lib.js';",
    way: 'push(git, side)',
    'proxy.js': 'export const git = new Proxy({}, {get: () => (side) => MEET});',
    'lib.js': 'export function push(git, side) { git.push(side); }',
  },
  'a callback deep in an object of options': {
    setup: "import {walk} from './lib.js';",
    way: 'walk([side], {hooks: {onItem: (side) => MEET}})',
    'lib.js': `export function walk(items, options = {}) { for (const item of items) visit(item, options); }
      function visit(item, {hooks: {onItem} = {}}) { onItem?.(item); }`,
  },
  'options that a constructor keeps': {
    setup: "const {Walker} = require('./lib.js'); const walker = new Walker({onItem(side) { MEET; }});",
    way: 'walker.walk(side)',
    'lib.js': `function Walker(options) { this.options = {...options}; }
      Walker.prototype.walk = function (item) { this.options.onItem(item); };
      module.exports = {Walker};`,
  },
  'a callback that is called only after many that reach no step': {
    setup: "import each from './lib.js'; each(1e5, () => {});",
    way: 'each(1e5, (index) => { if (index === 99999) MEET; })',
    'lib.js': 'module.exports = (count, fn) => { for (let index = 0; index < count; index++) fn(index); };',
  },
  'a file that loads late, into code that has run already': {
    setup: "import {hooks, fire} from './lib.js'; fire(0); require(['.', 'late.js'].join('/'));",
    way: 'fire(side)',
    'lib.js': 'export const hooks = []; export function fire(side) { hooks.forEach((hook) => hook(side)); }',
    'late.js': "import {hooks} from './lib.js'; hooks.push((side) => MEET);",
  },
  'a method that was bound before a late file gave it a step': {
    setup: "import {make, table} from './lib.js'; const bound = make(); await import('./late.js');",
    way: 'bound(side)',
    'lib.js': `export const table = {}; function run(side) { table.job(side); } export const make = () => run.bind(null);`,
    'late.js': "require('./lib.js').table.job = (side) => MEET;",
  },
  'exports that are passed on, renamed and looked up by a computed name': {
    setup: "import * as all from './index.js'; import {dispatch} from './lib.js';",
    way: "dispatch(all, 'ship', side)",
    'index.js': "export * from './renames.js';",
    'renames.js': "export {deploy as ship} from './deploy.js';",
    'deploy.js': 'export function deploy(side) { MEET; }',
    'lib.js': 'export function dispatch(table, name, side) { table[name](side); }',
  },
  'a callback handed to an export that was renamed to the name of another': {
    setup: "import {timed} from './index.js'; import './other.js';",
    way: 'timed(() => MEET)',
    'index.js': "export {through as timed} from './lib.js';",
    'other.js': 'export function timed(fn) {}',
    'lib.js': 'export function through(fn) { fn(); }',
  },
  'a forEach of the script’s own, which keeps its callback': {
    setup: "import {make} from './lib.js'; const lazy = make(); lazy.forEach((side) => MEET);",
    way: 'lazy.run(side)',
    'lib.js': 'export const make = () => ({forEach(fn) { this.kept = fn; }, run(side) { this.kept(side); }});',
  },
  'a wrapper that a library returns': {
    setup: "import {logged} from './lib.js'; const go = logged((side) => MEET);",
    way: 'go(side)',
    'lib.js': 'export const logged = (fn) => function () { return fn.apply(this, arguments); };',
  },
  'a runner that is handed on': {
    setup: "import {make} from './make.js'; import {use} from './lib.js';",
    way: 'use(make(), side)',
    'make.js': 'export const make = () => sh.with({quiet: true});',
    'lib.js': "export function use(runner, side) { runner.text(side ? 'cat fifo' : 'echo >fifo'); }",
  },
  'middleware of another file': {
    setup: "import {passOn} from './lib.js'; sh.use(passOn);",
    way: 'MEET',
    'lib.js': 'export function passOn(command, next) { return next(command); }',
  },
  'a function that another file has put on globalThis': {
    setup: "import {viaGlobal} from './lib.js'; import './global.js';",
    way: 'viaGlobal(side)',
    'global.js': 'globalThis.meet = (side) => MEET;',
    'lib.js': 'export const viaGlobal = (side) => meet(side);',
  },
  'a method that is mixed in': {
    setup: "import {run} from './lib.js'; const job = {run, work(side) { MEET; }};",
    way: 'job.run(side)',
    'lib.js': 'export function run(side) { this.work(side); }',
  },
  'a method that is mixed in by assignment': {
    setup: "import {run} from './lib.js'; const job = {work(side) { MEET; }}; job.run = run;",
    way: 'job.run(side)',
    'lib.js': 'export function run(side) { this.work(side); }',
  },
  'a method that a library mixes in': {
    setup: "import {mix} from './lib.js'; const job = {work(side) { MEET; }}; mix(job);",
    way: 'job.run(side)',
    'lib.js': 'export function mix(job) { job.run = function (side) { this.work(side); }; }',
  },
  'a step that is assigned beside a method of unknown origin': {
    setup: "import {make} from './lib.js'; const job = {}; job.run = make(); job.work = (side) => MEET;",
    way: 'job.run(side)',
    'lib.js': 'export const make = () => function (side) { this.work(side); };',
  },
  'a list, a map, a table and an object that are filled later': {
    setup: `import {call} from './lib.js';
      const list = [], alias = list, first = new Map([['a', (side) => call(alias[0], side)]]), second = new Map();
      const table = {}, object = {};
      list.push((side) => MEET);
      second.set('b', (side) => first.get('a')(side));
      for (const name of ['c']) table[name] = (side) => { for (const [, fn] of second) fn(side); };
      object.run = (side) => Object.values(table).forEach((fn) => fn(side));`,
    way: 'object.run(side)',
    'lib.js': 'export const call = (fn, side) => fn(side);',
  },
  'a callback handed to what a map and an object hold': {
    setup: `import {call} from './lib.js'; const map = new Map(), object = {};
      map.set('call', call); object.pass = (fn) => map.get('call')(fn);`,
    way: 'object.pass(() => MEET)',
    'lib.js': 'export const call = (fn) => fn();',
  },
  'a map that is handed on': {
    setup: "import {run} from './lib.js'; const map = new Map(); map.set('a', (side) => MEET);",
    way: 'run(map, side)',
    'lib.js': "export const run = (map, side) => map.get('a')(side);",
  },
  'a map that its own set gives another name': {
    setup: "const map = new Map(); const alias = map.set('a', (side) => MEET);",
    way: "alias.get('a')(side)",
  },
  'an iterator of a map': {
    setup: "const map = new Map(); map.set('a', (side) => MEET);",
    way: 'map.values().next().value(side)',
  },
  'a computed name that is read as a fixed one': {
    setup: "const all = {}; for (const name of ['GO']) all[name.toLowerCase()] = (side) => MEET;",
    way: 'all.go(side)',
  },
  'a file that createRequire loads': {
    setup: `import {createRequire} from 'node:module'; import './lib.js';
      const load = createRequire(import.meta.url); const go = (side) => load('./lib.js').meet(side);`,
    way: 'go(side)',
    'lib.js': 'exports.meet = (side) => MEET;',
  },
  'a file that createRequire first loads while the function runs': {
    setup: `import {createRequire} from 'node:module';
      const require = createRequire(import.meta.url); function go(side) { require('./lib.js').meet(side); }`,
    way: 'go(side)',
    'lib.js': 'exports.meet = (side) => MEET;',
  },
  'files that import each other': {
    setup: "import {ping} from './a.js';",
    way: 'ping(side, 3)',
    'a.js': "import {pong} from './b.js'; export function ping(side, n) { n ? pong(side, n) : MEET; }",
    'b.js': "import {ping} from './a.js'; export function pong(side, n) { ping(side, n - 1); }",
  },
};

for (const [name, {setup, way, ...files}] of Object.entries(CASES)) {
  test(`concurrency survives ${name}`, async () => {
    const filled = (source) => source.replaceAll('MEET', () => MEET);
    const main = `${setup}
      const way = (side) => ${way};
      sh('mkfifo fifo');
      timeout('20s', parallel(way(0), way(1)));
      echo('met');`;
    const sources = Object.entries(files).map(([file, source]) => [file, filled(source)]);
    assertPrinted(await runScript(filled(main), {files: Object.fromEntries(sources)}), 'met\n');
  });
}
