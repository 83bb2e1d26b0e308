// Workloads for patterns, data files and secrets. Each script prints the milliseconds that its work took.
import {mkdirSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';

const TOOLING = join(import.meta.dirname, '../dist/tooling.js');

const lines = (count, line) => Array.from({length: count}, (_, index) => `${line(index)}\n`).join('');

export function dataWorkloadsIn(folder) {
  let files = 0;
  function save(text) {
    const file = join(folder, `data-${++files}.js`);
    writeFileSync(file, text);
    return file;
  }
  const timed = (work, before = '') => ({
    argv: [
      process.execPath,
      TOOLING,
      save(`${before}; const began = performance.now(); ${work}; echo(performance.now() - began);`),
    ],
    reportsTime: true,
  });
  const tenfold = (name, contender) => ({
    name: `${name} of ten times the keys`,
    baseline: '5,000 keys',
    most: 12,
    rounds: 3,
    contenders: () => ({'50,000 keys': contender(50_000), '5,000 keys': contender(5000)}),
  });
  const yamlFile = (keys) =>
    JSON.stringify(save(`base: &base {a: 1}\n${lines(keys, (n) => `key${n}: ${n % 2 ? n : '*base'}`)}`));

  function plantTree() {
    for (let index = 0; index < 1000; index++) {
      const inner = join(folder, `packages/p${index % 50}/src/d${index}`);
      mkdirSync(inner, {recursive: true});
      for (let file = 0; file < 20; file++) writeFileSync(join(inner, `f${file}.ts`), '');
    }
  }
  const bareWalk = `const fs = require('node:fs');
    const walk = (path) => fs.readdirSync(path, {withFileTypes: true}).flatMap((entry) =>
      entry.isDirectory() ? walk(path + '/' + entry.name) : path + '/' + entry.name);`;

  const log = `const log = Buffer.from('[12:00:01] compiled src/components/Button.tsx in 12 ms, no warnings\\n'.repeat(1000));
    tee({stream: {write() {}}}); tee.silent = true`;
  const masking = (count) =>
    timed(
      'for (let i = 0; i < 2000; i++) process.stdout.write(log); tee.silent = false',
      `${log}; for (let i = 0; i < ${count}; i++) secret(require('node:crypto').hash('sha1', String(i)))`,
    );

  return [
    tenfold('readYAML', (keys) => timed(`readYAML(${yamlFile(keys)})`, 'YAML.parse("")')),
    tenfold('writeYAML', (keys) =>
      timed('writeYAML(file, {...value, key1: began})', `const file = ${yamlFile(keys)}, value = readYAML(file)`),
    ),
    {
      name: 'glob of 20,000 files',
      baseline: 'readdirSync',
      most: 2,
      rounds: 7,
      contenders() {
        plantTree();
        return {
          glob: timed(`glob(['packages/*/src/**', '!**/*.test.ts'])`),
          readdirSync: timed(`walk('packages').sort()`, bareWalk),
        };
      },
    },
    {
      name: 'masking 136 MB of output',
      baseline: '1 secret',
      most: 2,
      rounds: 3,
      contenders: () => ({'50 secrets': masking(50), '1 secret': masking(1)}),
    },
  ];
}
