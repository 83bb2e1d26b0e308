import {test} from 'node:test';
import {assertPrinted, runScript} from '../support/project.mjs';

test('in a circle, a file is seen as far as it has come', async () => {
  const run = await runScript(`import {even} from './even.js'; echo(even(4), require('./a.js').seen);`, {
    files: {
      'even.js': `import {odd} from './odd.js'; export const even = (n) => (n ? odd(n - 1) : exists('.'));`,
      'odd.js': `import {even} from './even.js'; export const odd = (n) => n > 0 && even(n - 1);`,
      'a.js': `exports.early = 1; sleep(1); exports.seen = require('./b.js'); exports.late = 2;`,
      'b.js': `module.exports = Object.keys(require('./a.js'));`,
    },
  });
  assertPrinted(run, "true [ 'early' ]\n");
});

test('a file can import from the index that exports it', async () => {
  const run = await runScript(`import {first, second} from './index.js'; echo(first(), second());`, {
    files: {
      'index.js': `export * from './first.js'; export * from './second.js'; export {third} from './third.js';`,
      'first.js': `import {second, third} from './index.js'; export const first = () => second() + third;`,
      'second.js': `export const second = () => sh.text('echo 2');`,
      'third.js': `export const third = 3;`,
    },
  });
  assertPrinted(run, '23 2\n');
});

test('a circle that is entered from several sides at once does not wait for itself', async () => {
  const names = ['a', 'b', 'c'];
  const source = (name, next) => `exports.name = '${name}'; sleep(1); exports.next = require('./${next}.js').name;`;
  const run = await runScript(`echo(parallel.map(['a', 'b', 'c'], (name) => require('./' + name).next).join());`, {
    files: Object.fromEntries(names.map((name, index) => [`${name}.js`, source(name, names[(index + 1) % 3])])),
  });
  assertPrinted(run, 'b,c,a\n');
});
