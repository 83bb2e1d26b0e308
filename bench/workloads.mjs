// Each workload names its contenders, the baseline among them, and the most that the ratio to it may be.
import {mkdirSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {hasSshd, startSshd} from '../test/support/sshd.mjs';

const DIST = join(import.meta.dirname, '../dist');
const ZX = join(import.meta.dirname, 'peers/node_modules/zx/build/cli.js');
const GIGABYTE = 'head -c 1000000000 /dev/zero';

const COMPUTATION = `
function fib(n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }
class Counter { total = 0; add(n) { this.total = (this.total + n) % 1000003; return this; } }
const counter = new Counter();
const seen = new Map();
for (let i = 0; i < 3e7; i++) counter.add(Math.abs(i % 7));
for (let i = 0; i < 3e6; i++) seen.set(i & 1023, String(i).length);
const numbers = Array.from({length: 1e5}, (_, i) => i);
let sum = 0;
for (let i = 0; i < 60; i++) sum += numbers.map((n) => n * 2).filter((n) => n % 3 === 0).reduce((a, b) => a + b, 0);
console.log(fib(36), counter.total, seen.size, sum);`;

const flatSource = (lines) =>
  Array.from(
    {length: lines / 4},
    (_, i) => `function f${i}(a) {\n  const b = sh.text(\`echo \${a}\`);\n  return f${i >> 1}(b.trim());\n}`,
  ).join('\n');

/** Functions within functions, one level for each fifty lines. */
function nestedSource(lines) {
  const [depth, padding] = [lines / 50, 'a += sh.text("echo");\n'.repeat(48)];
  return (
    Array.from({length: depth}, (_, i) => `function f${i}(a) {\n${padding}`).join('') + 'return a; }\n'.repeat(depth)
  );
}

export function workloadsIn(folder) {
  let files = 0;
  function save(extension, source) {
    const file = join(folder, `script-${++files}.${extension}`);
    writeFileSync(file, source);
    return file;
  }
  const node = (source, extension = 'mjs') => ({argv: [process.execPath, save(extension, source)]});
  const zx = (source) => ({argv: [process.execPath, ZX, save('mjs', source)]});
  const tooling = (source) => ({argv: [process.execPath, join(DIST, 'tooling.js'), save('js', source)]});
  const bash = (command, ...args) => ({argv: ['bash', '-o', 'pipefail', '-c', command, 'bash', ...args]});
  const drained = ({argv}) => bash('"$@" | cat >/dev/null', ...argv);

  const commands = (count) => {
    const loop = (call) => `for (let i = 0; i < ${count}; i++) ${call};`;
    const spawn = "await new Promise((done) => spawn('uname', {stdio: 'inherit'}).on('close', done))";
    return {
      tooling: tooling(loop("sh('uname')")),
      node: node(`const {spawn} = require('node:child_process'); (async () => { ${loop(spawn)} })();`, 'cjs'),
      // The peers below are ES modules, which Node starts more slowly.
      'node, as ESM': node(`import {spawn} from 'node:child_process'; ${loop(spawn)}`),
      zx: zx(loop('await $`uname`')),
      execa: node(`import {execa} from 'execa'; ${loop("await execa('uname', {stdio: 'inherit'})")}`),
      tinyexec: node(`import {x} from 'tinyexec'; ${loop("await x('uname')")}`),
      ...(count === 1 && {ShellJS: node("require('shelljs').exec('uname');", 'cjs')}),
    };
  };

  function afterChange(change) {
    const {tooling: contender, zx: baseline} = commands(1);
    return {tooling: {...contender, before: () => change(contender.argv.at(-1))}, zx: baseline};
  }

  const compiling = (sourceOf) => {
    const timed = (lines) => {
      const file = JSON.stringify(save('js', sourceOf(lines)));
      const source = `const transform = require(${JSON.stringify(join(DIST, 'index.js'))});
        const source = require('node:fs').readFileSync(${file}, 'utf8');
        transform('sh("true")');
        const began = performance.now();
        transform(source);
        console.log(String(performance.now() - began));`;
      return {...node(source, 'cjs'), reportsTime: true};
    };
    return {'10,000 lines': timed(10_000), '1,000 lines': timed(1000)};
  };

  const lines = (count) =>
    bash(
      `seq ${count} | "$@" | cat >/dev/null`,
      process.execPath,
      join(DIST, 'tooling.js'),
      '--lines',
      'x.endsWith("7")',
    );

  return [
    {name: 'One command, cached', baseline: 'node', most: 1.25, rounds: 40, contenders: () => commands(1)},
    {
      name: 'One command, just edited',
      baseline: 'zx',
      most: 1.1,
      rounds: 20,
      contenders: () => afterChange((file) => writeFileSync(file, `sh('uname'); // ${Math.random()}`)),
    },
    {
      name: 'One command, empty cache',
      baseline: 'zx',
      most: 1.7,
      rounds: 20,
      contenders: () => afterChange(() => rmSync(join(folder, 'cache'), {recursive: true, force: true})),
    },
    {name: '300 commands', baseline: 'zx', most: 0.6, rounds: 15, contenders: () => commands(300)},
    {
      name: '1 GB shown',
      baseline: 'bash',
      most: 1.25,
      mostMegabytes: 100,
      rounds: 7,
      contenders: () => ({
        tooling: drained(tooling(`sh('${GIGABYTE}');`)),
        bash: drained(bash(GIGABYTE)),
        zx: drained(zx(`await $\`${GIGABYTE}\`.pipe(process.stdout);`)),
      }),
    },
    {
      name: 'Pure computation',
      baseline: 'node',
      most: 1.15,
      rounds: 31,
      contenders: () => ({
        tooling: tooling(`sh('true');${COMPUTATION}\nsh('true');`),
        node: node(
          `const {execFileSync} = require('node:child_process'); execFileSync('true');${COMPUTATION}\nexecFileSync('true');`,
          'cjs',
        ),
      }),
    },
    {
      name: '5,000 readFile steps',
      baseline: 'fs/promises',
      most: 1,
      rounds: 11,
      contenders() {
        const file = JSON.stringify(save('txt', 'x'.repeat(1000)));
        const loop = (call) =>
          `function read(file) { return readFile(file, 'utf8'); } for (let i = 0; i < 5000; i++) ${call}(${file});`;
        return {
          tooling: tooling(loop('read')),
          'fs/promises': node(`import {readFile} from 'node:fs/promises'; ${loop('await read')}`),
        };
      },
    },
    {
      name: 'Items under a limit',
      baseline: '10,000',
      most: 10,
      mostMegabytes: 150,
      rounds: 3,
      contenders() {
        const items = (count) =>
          tooling(
            `parallel.map(Array.from({length: ${count}}, (_, i) => i), (i) => exists('f' + i), {concurrency: 8});`,
          );
        return {'100,000': items(1e5), '10,000': items(1e4)};
      },
    },
    {
      name: 'Compiling, flat',
      baseline: '1,000 lines',
      most: 10,
      mostGrowth: 10,
      rounds: 5,
      contenders: () => compiling(flatSource),
    },
    {
      name: 'Compiling, nested',
      baseline: '1,000 lines',
      most: 10,
      mostGrowth: 10,
      rounds: 5,
      contenders: () => compiling(nestedSource),
    },
    {
      name: '--lines',
      baseline: '1 million',
      most: 10,
      mostGrowth: 1.5,
      rounds: 3,
      contenders: () => ({'10 million': lines(1e7), '1 million': lines(1e6)}),
    },
    {
      name: '50 commands over SSH',
      baseline: 'ssh',
      most: 0.3,
      rounds: 3,
      lacks: !hasSshd && 'openssh-server',
      async contenders(atEnd) {
        mkdirSync(join(folder, 'sshd'));
        const {config, stop} = await startSshd(join(folder, 'sshd'));
        atEnd(stop);
        return {
          tooling: tooling(
            `const box = ssh('box', {config: ${JSON.stringify(config)}}); for (let i = 0; i < 50; i++) box('uname');`,
          ),
          ssh: bash('for i in {1..50}; do ssh -F "$1" box uname || exit; done', config),
        };
      },
    },
  ];
}
