// Random programs of several files, in which one function that holds a step is passed from hand to hand.

const LIBRARY = `
exports.call = (fn, x) => fn(x);
exports.same = (fn) => fn;
exports.option = ({run}, x) => run(x);
exports.byName = (table, name, x) => table[name](x);
exports.every = (table, x) => { for (const fn of Object.values(table)) return fn(x); };
exports.rest = (x, ...fns) => fns[0](x);
exports.Box = class { set(fn) { this.fn = fn; return this; } through(fn, x) { return fn(x); } get(x) { return this.fn(x); } };
exports.Base = class { run(x) { return this.work(x); } work() {} };`;

/** Each takes the name of a function and a new name. It gives statements, and a function that does the same. */
const HANDS = [
  (f) => ['', `(x) => ${f}(x)`],
  (f) => ['', `function (x, {y = 0} = {}) { if (y) return y; return ${f}(x); }`],
  (f) => ['', `(x) => { let y; for (let i = 0; i < 2; i++) y = ${f}(x); return y; }`],
  (f) => ['', `(x) => (x ? ${f}(x) : 0)`],
  (f) => ['', `(x) => [x].map(${f})[0]`],
  (f) => ['', `(x) => ${f}.call(null, x)`],
  (f) => ['', `(x) => ${f}?.(x)`],
  (f) => ['', `${f}.bind(null)`],
  (f) => ['', `null ?? ${f}`],
  (f) => ['', `[${f}][0]`],
  (f) => ['', `[${f}].pop()`],
  (f) => ['', `[${f}].find((fn) => fn)`],
  (f) => ['', `Object.values(Object.freeze({a: ${f}}))[0]`],
  (f) => ['', `(x) => Object.entries({a: ${f}}).map(([, fn]) => fn(x))[0]`],
  (f) => ['', `(x) => [${f}].reduce((value, fn) => fn(value), x)`],
  (f) => ['', `new Map([[1, ${f}]]).get(1)`],
  (f) => ['', `((fn = ${f}) => fn)()`],
  (f) => ['', `(function () { return arguments[0]; })(${f})`],
  (f) => ['', `((_, fn) => fn)\`\${${f}}\``],
  (f, n) => [`function ${n}(_, fn, x) { return fn(x); }`, `(x) => ${n}\`\${${f}}\${x}\``],
  (f) => ['', `(function* () { yield ${f}; })().next().value`],
  (f) => ['', `({get test() { return ${f}; }}).test`],
  (f) => ['', `lib.same(${f})`],
  (f) => ['', `(x) => lib.call(${f}, x)`],
  (f) => ['', `(x) => lib.call(...[${f}, x])`],
  (f) => ['', `(x) => lib.rest(x, ${f})`],
  (f) => ['', `(x) => lib.option({run: ${f}}, x)`],
  (f) => ['', `(x) => lib.byName({a: ${f}}, 'a', x)`],
  (f) => ['', `(x) => lib.every({a: ${f}}, x)`],
  (f) => ['', `(x) => new lib.Box().through(${f}, x)`],
  (f) => ['', `(x) => new lib.Box().set(${f}).get(x)`],
  (f, n) => [`const {call: ${n}} = lib;`, `(x) => ${n}(${f}, x)`],
  (f, n) => [`let ${n}; ${n} ??= ${f};`, n],
  (f, n) => [`const {a: [${n}]} = {a: [${f}]};`, n],
  (f, n) => [`let ${n}; for (const fn of [${f}]) ${n} = fn;`, n],
  (f, n) => [`let ${n}; try { throw ${f}; } catch (fn) { ${n} = fn; }`, n],
  (f, n) => [`function ${n}(fn, x) { return fn(x); }`, `(x) => ${n}(${f}, x)`],
  (f, n) => [`const ${n} = (fn) => (x) => fn(x);`, `${n}(${f})`],
  (f, n) => [`const ${n} = {}; ${n}.push = ${f};`, `(x) => ${n}.push(x)`],
  (f, n) => [`const ${n} = {}; ${n}.a = ${f};`, `${n}.a`],
  (f, n) => [`const ${n} = {}; ${n}.a = (x) => ${f}(x);`, `(x) => ${n}.a(x)`],
  (f, n) => [`const ${n} = {}; ${n}.a = ${f};`, `(${n}.a ??= null)`],
  (f, n) => [`const ${n} = {}; ${n}['A'.toLowerCase()] = ${f};`, `${n}.a`],
  (f, n) => [`const ${n} = {}; ${n}[1 + 1] = ${f};`, `Object.values(${n})[0]`],
  (f, n) => [`const ${n} = {b(x) { return this.a(x); }}; ${n}.a = ${f};`, `(x) => ${n}.b(x)`],
  (f, n) => [`const ${n} = {}; ${n}.a = ${f};`, `(x) => lib.every(${n}, x)`],
  (f, n) => [`const ${n} = new Map(); ${n}.set(1, ${f});`, `${n}.get(1)`],
  (f, n) => [`const ${n} = new Map([[1, {a: ${f}}]]);`, `(x) => [...${n}.values()][0].a(x)`],
  (f, n) => [`const ${n} = []; ${n}.push(${f});`, `(x) => lib.every(${n}, x)`],
  (f, n) => [`const ${n} = []; ${n}.push(${f});`, `${n}.at(0)`],
  (f, n) => [`const ${n} = {...{map: ${f}}};`, `(x) => ${n}.map(x)`],
  (f, n) => [`const ${n} = {a: ${f}, b(x) { return this.a(x); }};`, `(x) => ${n}.b(x)`],
  (f, n) => [`const ${n} = {each(fn, x) { return fn(x); }};`, `(x) => ${n}.each(${f}, x)`],
  (f, n) => [`class ${n} { static #a = ${f}; static b(x) { return ${n}.#a(x); } }`, `(x) => ${n}.b(x)`],
  (f, n) => [`class ${n} extends lib.Base { work(x) { return ${f}(x); } }`, `(x) => new ${n}().run(x)`],
  (f, n) => [`function ${n}() {} ${n}.prototype.a = ${f};`, `(x) => new ${n}().a(x)`],
  (f, n) => [`globalThis.${n} = ${f};`, `(x) => ${n}(x)`],
];

/** How a file gives a function away, and how the next takes it. */
const BORDERS = [
  (f, file, g) => [`export {${f} as it};`, `import {it as ${g}} from '${file}';`],
  (f, file, g) => [`export default ${f};`, `import ${g} from '${file}';`],
  (f, file, g) => [`export default {it: ${f}};`, `import all from '${file}'; const ${g} = (x) => all.it(x);`],
  (f, file, g) => [`exports.it = ${f};`, `const {it: ${g}} = require('${file}');`],
  (f, file, g) => [`exports.it = ${f};`, `import all from '${file}'; const ${g} = all.it;`],
  (f, file, g) => [`module.exports = ${f};`, `const ${g} = require('${file}');`],
  (f, file, g) => [`module.exports = {it: ${f}};`, `const ${g} = (x) => require('${file}').it(x);`],
  (f, file, g) => [`module.exports = ${f};`, `const ${g} = require('${file}' + '');`],
];

/** The files of a program whose entry, `script.js`, prints 42. If the step blocks, it also prints a warning. */
export function randomRoute(random) {
  const files = {'lib.js': LIBRARY};
  let count = 0;
  let lines = [`const f0 = (x) => { sleep(1); return x * 2; };`];
  for (let left = random.below(3); ; left--) {
    for (let hands = random.below(3); hands > 0; hands--) {
      const [statements, value] = random.pick(HANDS)(`f${count}`, `n${count}`);
      lines.push(`${statements} const f${++count} = ${value};`);
    }
    const source = (last) => ["const lib = require('./lib.js');", ...lines, last].join('\n');
    if (left === 0) return {...files, 'script.js': source(`echo(parallel(f${count}(21), 0)[0]);`)};
    const [gives, takes] = random.pick(BORDERS)(`f${count}`, `./part${left}.js`, `f${++count}`);
    files[`part${left}.js`] = source(gives);
    lines = [takes];
  }
}
