// Code that reaches no step, loaded from other script files by an entry that has steps. Plain Node runs the same files.
import {cpSync, mkdirSync, rmSync, symlinkSync, writeFileSync} from 'node:fs';
import {createRequire} from 'node:module';
import {dirname, join} from 'node:path';

const ROOT = join(import.meta.dirname, '..');
const {resolve} = createRequire(import.meta.url);

const WORK = `
class Scanner {
  constructor(text) { this.text = text; this.at = 0; }
  peek() { return this.text.charCodeAt(this.at); }
  isDone() { return this.at >= this.text.length; }
  skip() { this.at++; }
  word() {
    let hash = 0;
    for (; !this.isDone() && this.peek() !== 32; this.skip()) hash = (hash * 31 + this.peek()) | 0;
    this.skip();
    return hash;
  }
  all() { let sum = 0; while (!this.isDone()) sum ^= this.word(); return sum; }
}
exports.Scanner = Scanner;
exports.sum = (count, term) => { let sum = 0; for (let i = 0; i < count; i++) sum += term(i); return sum; };
exports.through = (callback, depth) => callback(depth + 1);`;

const START = `const fs = require('node:fs');
function announce(name) { sh('true'); }
['one'].forEach(announce);`;

const STAND_IN = `const sh = (command) => require('node:child_process').execFileSync(command);`;

/** Only the work is timed, so the start of Node does not flatter the ratio. */
const timed = (setup, work) =>
  `${setup}\nconst began = performance.now();\n${work}\nconsole.log(String(performance.now() - began));`;

export function ordinaryCode(benchFolder) {
  const folder = join(benchFolder, 'ordinary');
  const inside = (file) => JSON.stringify(join(folder, file));
  let count = 0;

  function prepare() {
    mkdirSync(join(folder, 'node_modules'), {recursive: true});
    writeFileSync(join(folder, 'work.js'), WORK);
    cpSync(resolve('acorn'), join(folder, 'acorn/index.js'));
    cpSync(dirname(resolve('yaml')), join(folder, 'yaml'), {recursive: true});
    cpSync(dirname(resolve('picomatch')), join(folder, 'picomatch'), {recursive: true});
    cpSync(join(ROOT, 'package-lock.json'), join(folder, 'data.json'));
    symlinkSync('../acorn', join(folder, 'node_modules/linked'));
  }

  function beside(source, options = {reportsTime: true}) {
    if (count++ === 0) prepare();
    const [script, plain] = ['script', 'plain'].map((name) => join(folder, `${name}-${count}.js`));
    writeFileSync(script, `${START}\n${source}`);
    writeFileSync(plain, `${STAND_IN}\n${START}\n${source}`);
    return {
      tooling: {argv: [process.execPath, join(ROOT, 'dist/tooling.js'), script], ...options},
      node: {argv: [process.execPath, plain], ...options},
    };
  }

  const workload = (name, most, setup, work) => ({
    name: `Ordinary code: ${name}`,
    baseline: 'node',
    most,
    rounds: 9,
    contenders: () => beside(timed(setup, work)),
  });

  return [
    workload(
      'a class',
      1.5,
      `const {Scanner} = require('./work.js'); const text = 'some words of text '.repeat(1e5);`,
      'for (let i = 0; i < 40; i++) new Scanner(text).all();',
    ),
    workload(
      'acorn',
      1.5,
      `const acorn = require('./acorn'); const source = fs.readFileSync(${inside('acorn/index.js')}, 'utf8');`,
      'for (let i = 0; i < 20; i++) acorn.parse(source, {ecmaVersion: 2022});',
    ),
    workload(
      'yaml',
      1.5,
      `const yaml = require('./yaml'); const data = JSON.parse(fs.readFileSync(${inside('data.json')}, 'utf8'));`,
      'for (let i = 0; i < 2; i++) yaml.parse(yaml.stringify(data));',
    ),
    workload(
      'picomatch',
      1.5,
      `const picomatch = require('./picomatch');`,
      'for (let i = 0; i < 5e3; i++) picomatch(`src/**/{a,b${i % 50}}/*.+(js|ts)`)(`src/x/a/${i}.js`);',
    ),
    workload(
      'a callback with a step that is never taken',
      10,
      `const {sum} = require('./work.js');`,
      `sum(5e7, (i) => { if (i < 0) sh('true'); return i & 7; });`,
    ),
    {
      name: 'Ordinary code: recursion, in stacks for ten million levels, not ms',
      baseline: 'node',
      most: 1.25,
      rounds: 1,
      contenders: () =>
        beside(`const {through} = require('./work.js');
          let deepest = 0;
          const down = (depth) => through(down, (deepest = depth)) + 1;
          try { down(0); } catch { console.log(String(1e7 / deepest)); }`),
    },
    {
      name: 'Ordinary code: a linked package, empty cache',
      baseline: 'no package',
      most: 4,
      mostMilliseconds: 1000,
      rounds: 7,
      contenders() {
        const cold = {before: () => rmSync(join(benchFolder, 'cache'), {recursive: true, force: true})};
        return {tooling: beside(`require('linked');`, cold).tooling, 'no package': beside('', cold).tooling};
      },
    },
  ];
}
