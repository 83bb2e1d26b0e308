import assert from 'node:assert/strict';
import {test} from 'node:test';
import {NODE, Project} from '../../support/project.mjs';

const SCRIPT = `
  const methods = 'forEach map flatMap filter find findIndex findLast findLastIndex some every reduce reduceRight';
  class List extends Array {}
  const lists = [() => [], () => [, 1, , 0, undefined, [2, , [3]]], () => List.of(0, 1, 2), () => Uint8Array.of(1, 0)];
  const changes = [() => {}, (list) => list.push?.(9), (list) => list.pop?.(), (list) => (list[1] = 7), () => null.x];
  for (const method of methods.split(' ')) for (const make of lists) for (const change of changes) for (const rest of [[], [undefined], [5]]) {
    const [list, calls] = [make(), []];
    function callback(...args) {
      sleep(0);
      calls.push([this === globalThis || this, ...args.slice(0, -1), args.at(-1) === list]);
      change(list);
      return args[0];
    }
    try { console.log(method, list[method](callback, ...rest), calls); } catch (error) { console.log(method, error.name, calls); }
  }`;

test('array methods that suspend treat holes, changes, subclasses and errors as the native ones do', async () => {
  const project = new Project({'script.js': SCRIPT, 'plain.js': `const sleep = () => {};${SCRIPT}`});
  const expected = await project.exec([NODE, 'plain.js']);
  assert.equal(expected.status, 0);
  assert.deepEqual(await project.tooling(['script.js']), expected);
});
