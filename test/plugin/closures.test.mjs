import assert from 'node:assert/strict';
import {test} from 'node:test';
import {runScript} from '../support/project.mjs';

test('a script without tasks or stages carries no descriptions', async () => {
  const source = 'export const build = () => sh(env.COMMAND); export class A {}';
  const compiled = async (text) => (await runScript(text, {flags: ['--compile']})).stdout;
  assert.doesNotMatch(await compiled(source), /describe|observed/);
  assert.match(await compiled(`${source}; stage('a', build)`), /describe/);
});

test('described functions keep their names and hoisting, and can be sent elsewhere as text', async () => {
  const {stdout, stderr} = await runScript(`
    const arrow = () => {}, {fallback = function () {}} = {}, Named = class {};
    let late; late = () => {};
    const key = 'computed', o = {property: () => {}, [key]: () => {}, method() {}};
    class A { field = () => {}; #hidden = () => {}; get hidden() { return this.#hidden; } }
    const all = [arrow, fallback, Named, late, o.property, o.computed, o.method, new A().field, new A().hidden, hoisted];
    switch (1) { case 1: function inCase() {} all.push(inCase); }
    function hoisted() {}
    function sent(x) { class B { y = () => x; } const get = () => new B().y; return [get][0]()() + typeof process.env.NONE; }
    stage('names', () => echo(all.map(({name}) => name).join(), require('node:vm').runInThisContext(\`(\${sent})('a')\`)));
  `);
  assert.equal(
    stdout,
    'arrow,fallback,Named,late,property,computed,method,field,#hidden,hoisted,inCase aundefined\n',
    stderr,
  );
});
