import assert from 'node:assert/strict';
import {test} from 'node:test';
import transform from '../../dist/index.mjs';
import {assertPrinted, runScript} from '../support/project.mjs';

test('a deferred argument is evaluated at its turn, with the this and arguments of its place', async () => {
  const run = await runScript(`
    const job = {name: 'own', run() { return retry(1, [this.name, arguments[0], ITERATION]); }};
    within({}, () => { defer(echo('last')); echo('first'); });
    echo(job.run('argument'), retry(1, () => 'called'), retry(1, Promise.resolve('awaited')), retry(1, await 'await'));`);
  assertPrinted(run, "first\nlast\n[ 'own', 'argument', 0 ] called awaited await\n");
});

test('an array inside a list of branches, and parallel.map, are one branch each', async () => {
  const run = await runScript(`
    echo(JSON.stringify(parallel([[exists('.'), exists('gone')], ...[exists('.')]])));
    echo(JSON.stringify(parallel(parallel.map(['.', 'gone'], exists), exists('.'))));`);
  assertPrinted(run, '[[true,false],true]\n[[true,false],true]\n');
});

test('a deferred argument cannot yield', () => {
  assert.throws(() => transform('function* each() {\n  retry(yield 1);\n}'), /:2:9: .*cannot yield/);
});
