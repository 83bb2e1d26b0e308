// Each row is a task. All run three times: twice with one value, then with another.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {Project} from '../../support/project.mjs';

/** `v` is read in a way that no key can see, so only what a body names can tell. */
const READ = "const v = require('node:fs').readFileSync('v', 'utf8');";

async function runsOf(rows, {files, extension = 'js', top = ''} = {}) {
  const names = Object.keys(rows);
  const tasks = Object.entries(rows).map(([name, [setup, body]]) => {
    return `{ ${setup}; task(${JSON.stringify(name)}, {inputs: 'in'}, () => { echo(${JSON.stringify(name)}); ${body} }); }`;
  });
  const script = `script.${extension}`;
  const project = new Project({[script]: [top, READ, ...tasks].join('\n'), in: '', ...files});
  const runs = [];
  for (const [round, v] of ['one', 'one', 'two'].entries()) {
    project.write({v});
    const {status, stdout, stderr} = await project.tooling([script, ...names], {env: {MODE: v, OTHER: round}});
    assert.equal(status, 0, stderr);
    assert.doesNotMatch(stderr, /\btwo\b/, 'a reason shows no value');
    runs.push({ran: stdout.split('\n').filter(Boolean), stderr});
  }
  assert.deepEqual(runs[0].ran, names);
  return {names, same: runs[1], changed: runs[2]};
}

async function assertFollowed(rows, options) {
  const {names, same, changed} = await runsOf(rows, options);
  assert.deepEqual(same.ran, [], same.stderr);
  assert.deepEqual(changed.ran, names);
  return changed.stderr;
}

test('a value counts, however the body comes to name it', async () => {
  const stderr = await assertFollowed({
    direct: ['', 'v'],
    shorthand: ['', '({v})'],
    format: ['const f = new Intl.NumberFormat(v === "one" ? "de" : "fr")', 'f.format(1)'],
    helper: ['const inner = () => v; function outer() { return inner(); }', 'outer()'],
    recursion: ['const f = (n) => n ? g(n - 1) : v, g = (n) => f(n)', 'f(2)'],
    factory: ['const make = (x) => () => x; const made = make(v)', 'made()'],
    default: ['const f = (x = v) => x', 'f()'],
    property: ['const o = {a: {b: v}}', 'o.a.b'],
    optional: ['const o = {a: {b: v}}', 'o?.a?.b'],
    computed: ['const o = {a: v}, k = "a"', 'o[k]'],
    key: ['const o = {[v]: 1}', 'Object.keys(o)'],
    method: ['const o = {a: v, get() { return this.a; }}', 'o.get()'],
    getter: ['const o = {get a() { return v; }}', 'o.a'],
    'computed method': ['const k = "m", o = {[k]() { return v; }, [k + 2]: () => 0}', 'o.m()'],
    hidden: ['const o = Object.defineProperty({}, "a", {get() { return v; }})', 'o.a'],
    list: ['const fs = [() => 0, () => v]', 'fs.forEach((f) => f())'],
    choice: ['const a = () => 1, b = () => 2, f = v === "one" ? a : b', 'f()'],
    instance: ['class A { constructor(x) { this.x = x; } }; const a = new A(v)', 'a.x'],
    private: [
      'class A { #x; constructor(x) { this.#x = x; } x() { return this.#x; } }; class B extends A {}; const b = new B(v)',
      'b.x()',
    ],
    inherited: ['class A { x() { return v; } }; class B extends A {}; const b = new B()', 'b.x()'],
    extends: ['class A { x() { return v; } }; class B extends A {}', 'new B().x()'],
    static: ['class A {}; A.x = v', 'A.x'],
    prototype: ['const o = Object.create({x: v})', 'o.x'],
    constructor: ['const x = v; function A() {}; A.prototype.x = () => x; const a = new A()', 'a.x()'],
    'field arrow': ['class A { x = v; f = () => this.x }; const {f} = new A()', 'f()'],
    generator: ['function* g() { yield v; }', '[...g()]'],
    async: ['const f = async () => v', 'return f()'],
    map: ['const m = new Map([[1, new Set([v])]])', 'm.get(1)'],
    bytes: ['const b = Buffer.from(v)', 'b'],
    date: ['const d = new Date(v.charCodeAt(0))', 'd'],
    url: ['const u = new URL("http://example.test/" + v)', 'u.href'],
    pattern: ['const r = new RegExp(v, "g")', 'r.test(v.slice(0, 0))'],
    type: ['const n = v === "one" ? 1 : "1"', 'n'],
    circle: ['const o = {v}; o.self = o', 'o'],
    deep: ['let o = v; for (let i = 0; i < 20000; i++) o = [o]', 'o'],
    global: ['globalThis.shared = v', 'shared'],
    runner: ['const run = sh.with({env: {X: v}})', 'run.ok`true`'],
    middleware: ['const run = sh.with({}); run.use((c, next) => next({...c, text: `: ${v}`}))', 'run`true`'],
    host: ['const {text} = docker("box", {user: v})', 'typeof text'],
    library: ['const e = new (require("node:events"))(); e.mode = v', 'e.emit("x")'],
  });
  assert.match(stderr, /▶ helper \(the value of v changed\)/);
  assert.match(stderr, /▶ property \(the value of o\.a\.b changed\)/);
});

test('so does a value in another file', async () => {
  const files = {
    'module.mjs': `${READ} export const value = v; export function get() { return v; } export default () => v;`,
    'again.js': "export {get as again} from './module.mjs'; export * from './module.mjs';",
    'common.cjs': `${READ} module.exports = {get() { return v; }};`,
    'typed.ts': `${READ} export class Box { constructor(private x: string = v) {} }`,
  };
  const top = `import made, {value, get} from './module.mjs'; import * as all from './again.js'; import {again} from './again.js';
    import {Box} from './typed.ts';`;
  const rows = {
    value: ['', 'value'],
    function: ['', 'get()'],
    default: ['', 'made()'],
    namespace: ['', 'Object.keys(all)'],
    reexport: ['', 'again()'],
    common: ["const lib = require('./common.cjs')", 'lib.get()'],
    class: ['', 'new Box()'],
  };
  assert.match(await assertFollowed(rows, {files, top, extension: 'ts'}), /▶ value \(the value of value changed\)/);
});

test('an environment variable counts, however its name is come by', async () => {
  const stderr = await assertFollowed(
    {
      global: ['', 'env.MODE'],
      process: ['', 'process.env.MODE'],
      pattern: ['', 'const {MODE} = env'],
      computed: ['const get = (name) => env[name]', 'get("MO" + "DE")'],
      alias: ['const e = env', 'e.MODE'],
      option: ['const f = ({env: given}) => given.MODE', 'f({env})'],
      'option in a variable': [
        'const f = (options) => options.env.MODE',
        'const options = {env: process.env}; f(options)',
      ],
      imported: ["const {env: e} = require('node:process')", 'e.MODE'],
      command: ['', 'sh(": ${MODE:-x}")'],
      sum: ['', 'sh(": $((MODE + 1))")'],
      'command in a file': ['', 'sh(readFile("command"))'],
      'loaded late': ['', 'require("./late.js")'],
      branch: ['', 'parallel(within({}, env.MODE))'],
    },
    {files: {command: ': $MODE', 'late.js': 'exports.mode = env.MODE;'}},
  );
  assert.match(stderr, /▶ computed \(\$MODE changed\)/);
});

test('what a body does not name does not disturb it', async () => {
  const {same, changed} = await runsOf({
    nothing: ['', ''],
    shadowed: ['', 'const v = 1; v'],
    word: ['', '({v: "v"}).v'],
    sibling: ['const o = {a: 1, b: v}', 'o.a'],
    method: ['const o = {a() {}, b() { return v; }}', 'o.a()'],
    'handed on': ['', 'sh("true", {env: {...env, A: "1"}}); sh("true", {env: {...process.env}})'],
    'set and read': ['', 'env.OWN = "1"; env.OWN'],
    clock: ['', 'performance.now(); crypto.randomUUID()'],
    modules: [
      "const fs = require('node:fs'), p = require('node:path')",
      'fs.existsSync(p.join("a")); chalk.red("a"); process.cwd()',
    ],
    later: ['', 'typeof notYet'],
    temporary: ['', 'const file = `${tempDir()}/a`; writeFile(file, ""); readFile(file)'],
    scratch: ['', 'writeFile("scratch", "a"); readFile("scratch"); rm("scratch")'],
    'finished job': ['', 'sh.start("true").wait()'],
  });
  assert.deepEqual([same.ran, changed.ran], [[], []], changed.stderr);
});

test('a task whose key cannot cover all that it uses, or whose effect is in the process, runs and says why', async () => {
  const {names, same} = await runsOf({
    promise: ['const p = Promise.resolve(v)', 'p'],
    bound: ['const f = String.bind(null, v)', 'f()'],
    proxy: [
      'const {proxy: r, revoke} = Proxy.revocable({}, {}); revoke(); const q = new Proxy({}, {ownKeys: () => exit(9)})',
      'if (!q) r.a',
    ],
    eval: ['', 'eval("v")'],
    assigns: ['let result', 'result = 1'],
    job: ['', 'sh.start("sleep 60")'],
  });
  assert.deepEqual(same.ran, names);
  for (const reason of [
    'the inside of p',
    'the bound function f',
    'eval',
    'it changes result',
    'it leaves a job running',
  ])
    assert.ok(same.stderr.includes(`${reason})`), `${reason} in ${same.stderr}`);
});

test('a function from a file that was compiled before any task was in sight is not trusted', async () => {
  const project = new Project({
    'script.js': `${READ} require('./tasks.js')(() => echo(v));`,
    'tasks.js': "module.exports = (show) => task('default', {inputs: 'script.js'}, () => show());",
  });
  for (const v of ['one', 'two']) assert.equal((await project.write({v}).tooling(['script.js'])).stdout, `${v}\n`);
});

test('a body can clone the environment, and then depends on all of it', async () => {
  const {names, same} = await runsOf({
    alone: ['', 'structuredClone(env).OTHER'],
    inside: ['', 'structuredClone({all: [process.env]})'],
    worker: ['const {Worker} = require("node:worker_threads")', 'new Worker("", {eval: true, workerData: {all: env}})'],
  });
  assert.deepEqual(same.ran, names);
  assert.match(same.stderr, /alone \(.*the environment.* changed\)/);
});
