// Random programs with steps in every position. They tell what they do through `note`.

/** Stands before a deferred argument. With stand-ins for the steps, it has to be an arrow. */
export const DEFERRED = '/*deferred*/';

/** Marks a form whose steps can only block. */
const blocks = (form) => Object.assign(form, {blocks: true});
/** Marks a form that is valid only where the place has this property. */
const only = (needs, form) => Object.assign(form, {needs});

const STEPS = [
  (p) => `readFile(note(${p.id()}, 'data'))`,
  (p) => `exists((${p.e()}, 'data'))`,
  (p) => `readFile((${p.e()}, 'data')).length`,
  (p) => `(sleep(0), ${p.e()})`,
  (p) => `(${p.e()} ? readFile : exists)('data')`,
  (p) => `(${p.e()} === 1 ? readFile('missing') : readJSON('list')[1])`,
  () => `['data', 'missing'].filter(exists)`,
  () => `readFile.call(null, 'data')`,
  (p) => `retry(2, ${DEFERRED} ${p.deferred().e()})`,
  (p) => `within({}, ${DEFERRED} ${p.deferred().e()})`,
  (p) => `timeout('1h', ${DEFERRED} ${p.deferred().e()})`,
];

const LEAVES = [
  (p) => `note(${p.id()}, ${p.pick(['0', '1', '2', 'null', "'s'", 'undefined'])})`,
  (p) => p.variable(),
  (p) => `${p.variable()}++`,
  () => `readFile('data')`,
  () => `exists('missing')`,
  () => 'this?.tag',
  only('hasArguments', () => 'arguments[0]'),
  only('hasArguments', () => 'arguments.length'),
  only('hasSuper', () => 'super.inherited(1)'),
  only('hasSuper', () => 'super.tag'),
];

const OPERATORS = [
  (p) => `(${p.e()} ${p.pick(['+', '&&', '||', '??', ',', '===', '<'])} ${p.e()})`,
  (p) => `(${p.e()} ? ${p.e()} : ${p.e()})`,
  (p) => `(${p.variable()} ${p.pick(['=', '+=', '||=', '&&=', '??='])} ${p.e()})`,
  (p) => `(${p.pick(['!', 'typeof ', 'void ', '-'])}(${p.e()}))`,
  (p) => `note(${p.id()}, ${p.e()})`,
  (p) => `[${p.e()}, ...[${p.e()}], ${p.e()}]`,
  (p) => `\`<\${${p.e()}}\${${p.e()}}>\``,
  (p) => `Object.entries({[${p.e()}]: ${p.e()}, ...{b: ${p.e()}}})`,
  (p) => `(note(${p.id()}, box)[(${p.e()}, 'slot')] ${p.pick(['=', '+=', '??='])} ${p.e()})`,
  (p) => `([${p.variable()} = ${p.e()}, box[(${p.e()}, 'slot')]] = [${p.e()}, ${p.e()}])`,
  (p) => `({[(${p.e()}, 'a')]: ${p.variable()} = ${p.e()}} = {a: ${p.e()}}).a`,
  (p) => `new Array(${p.e()}, ${p.e()})`,
  only('hasSuper', (p) => `super[(${p.e()}, 'inherited')](${p.e()})`),
  only('hasSuper', (p) => `Object.keys({[super.tag]() {}, [${p.e()}]: 1})`),
  only('hasArguments', (p) => `Object.keys({[arguments[0]]() {}, [${p.e()}]: 1})`),
  only('isAsync', (p) => `(await ${p.e()})`),
  only('isGenerator', (p) => `(yield ${p.e()})`),
];

const ARRAY_METHODS = 'forEach map flatMap filter find findIndex findLast findLastIndex some every'.split(' ');

const CALLS = [
  (p) => `${p.callable()}(${p.e()})`,
  (p) => `${p.callable()}(...[${p.e()}], ${p.e()})`,
  (p) => `${p.callable()}?.(${p.e()})`,
  (p) => `${p.callable()}.call(box, ${p.e()})`,
  (p) => `${p.callable()}.apply(box, [${p.e()}])`,
  (p) => `${p.callable()}.bind(box, ${p.e()})(2)`,
  (p) => `${p.callable()}\`a\${${p.e()}}\``,
  (p) => `((f) => f(1) + f(2))(${p.callable()})`,
  (p) => `((f) => [f.name, f.length, f(1)])(${p.callable()})`,
  (p) => `(() => ${p.callable()})()(${p.e()})`,
  (p) => `[1, , 0].${p.pick(ARRAY_METHODS)}(${p.callable()}, box)`,
  (p) => `[1, 2].${p.pick(['reduce', 'reduceRight'])}(${p.callable()}${p.pick(['', ', 0'])})`,
  (p, m) => `${p.object(m)}.${m}(${p.e()})`,
  (p, m) => `${p.object(m)}[(${p.e()}, '${m}')](${p.e()})`,
  (p, m) => `(${p.e()} ? ${p.object(m)} : null)?.${m}(${p.e()})?.length`,
  (p, m) => `${p.object(m)}.${p.pick([m, 'absent'])}?.(${p.e()})?.toString().length`,
  (p, m) => `({inner: ${p.e()} ? ${p.object(m)} : null}).inner?.${m}(${p.e()})`,
  (p, m) => `(class { static tag = 'static'; static ${m}${p.method()} }).${m}(${p.e()})`,
  (p, m) => `new (class extends Base { #own${p.method()} ${m}() { return this.#own(1); } })().${m}()`,
  (p, m) => `new (class { tag = 'field'; ${m} = ${p.ownThis().arrow()} })().${m}(${p.e()})`,
  (p, m) => `(0, new (class { constructor() { this.${m} = this.${m}.bind(this); } ${m}${p.method()} })().${m})(1)`,
  (p) => `Object.keys(new (class extends (${p.e()}, Base) { [${p.e()}] = 1 })())`,
  only('isAsync', (p) => `(await (async function (${p.enter({isAsync: true}).head()})(${p.e()}))`),
  only('isAsync', (p) => `(await (async () => ${p.enterArrow({isAsync: true}).e()})())`),
  only('isAsync', (p) => `(await drain((async function* (${p.enter({isAsync: true, isGenerator: true}).head()})(1)))`),
  blocks((p) => `[...(function* (${p.enter({isGenerator: true}).head()})(${p.e()})]`),
  blocks(
    (p) => `((a = ${p.enterArrow().e()}, {b = ${p.enterArrow().e()}} = {}) => [a, b, ${p.enterArrow().e()}])(${p.e()})`,
  ),
  blocks((p) => `({tag: 'getter', get it() { ${p.enter().body()} }}).it`),
  blocks((p) => `({tag: 'setter', set it(${p.enter().head()}}.it = ${p.e()})`),
  blocks((p) => `\`\${{toString() { return String(${p.enter().e()}); }}}\``),
  blocks((p) => `new (class { constructor() { this.it = ${p.enter().e()}; } })().it`),
  blocks(
    (p) =>
      `new (class extends Base { constructor() { super(() => 0 ? this : ${p.noThis()}); this.it += ${p.enter().e()}; } })().it`,
  ),
  blocks((p) => `new (function () { this.it = [typeof new.target, ${p.enter().e()}]; })().it`),
  blocks((p) => `new (function () { this.it = ${p.enter().e()}; })().it`),
  blocks((p) => `new (class { it = ${p.ownThis().e()} })().it`),
  blocks((p) => `(class { static { this.it = ${p.ownThis().e()}; } }).it`),
  blocks((p) => `'ab'.replace(/./g, ${p.callable()})`),
  blocks((p) => `Array.from([1, 2], ${p.callable()})`),
  blocks((p) => `[2, 1].sort(${p.callable()})`),
  blocks((p) => `Reflect.apply(${p.callable()}, box, [${p.e()}])`),
  blocks((p, m) => `(${p.object(m)}?.${m})(${p.e()})`),
  blocks((p, m) => `new Proxy(${p.callable()}, {})(${p.e()}, '${m}')`),
];

const STATEMENTS = [
  (p) => `note(${p.id()}, ${p.e()});`,
  (p) => `(${p.e()});`,
  (p) => `if (${p.e()}) { ${p.s()} } else { ${p.s()} }`,
  (p, v) => `{ let [${v} = ${p.e()}] = [${p.e()}]; ${p.with(v).s()} }`,
  (p, v) => `for (let ${v} = (${p.e()}, 0); (${p.e()}, ${v} < 2); ${v}++, ${p.e()}) { ${p.inLoop().s()} }`,
  (p, v) => `for (let ${v} of [${p.e()}, 1]) { ${p.with(v).inLoop().s()} }`,
  (p, v) => `for (let ${v} in {a: ${p.e()}}) { ${p.with(v).inLoop().s()} }`,
  (p) => `do { ${p.inLoop().s()} } while ((${p.e()}, false));`,
  (p) => `switch (${p.e()}) { case ${p.e()}: ${p.s()} case 1: ${p.s()} break; default: ${p.s()} }`,
  (p, v) => `${v}: { ${p.s()} if (${p.e()}) break ${v}; ${p.s()} }`,
  (p) => `try { ${p.s()} ${p.s()} } catch (error) { note(${p.id()}, error); ${p.s()} }`,
  (p) => `try { ${p.s()} readFile('missing'); } catch ({code, absent = ${p.e()}}) { note(code, absent); }`,
  (p) => `try { ${p.s()} } finally { ${p.s()} }`,
  (p) => `try { ${p.s()} } catch { ${p.s()} } finally { ${p.s()} }`,
  (p) => `if (${p.e()} === 2) throw ${p.e()};`,
  (p) => `if (${p.e()}) return ${p.e()};`,
  (p, f) => `{ note(${p.id()}, ${f}(${p.e()})); function ${f}(${p.enter().head()} ${p.calling(f).s()} }`,
  (p, f) => `{ const ${f} = ${p.arrow()}; ${p.calling(f).s()} note(${f}.name, ${f}(1)); }`,
  (p, f) => `{ function ${f}(n) { return n ? ${f}(n - 1) + ${p.enter().e()} : 0; } note(${p.id()}, ${f}(2)); }`,
  only('isLoop', (p) => `if (${p.e()}) ${p.pick(['break', 'continue'])};`),
  only('isAsync', (p, v) => `for await (let ${v} of [${p.e()}]) { ${p.with(v).inLoop().s()} }`),
];

/** A place in a program: what is valid there, and how much deeper it may go. */
class Place {
  constructor(facts) {
    Object.assign(this, facts);
  }

  but(facts) {
    return new Place({...this, ...facts});
  }

  pick(choices) {
    return this.random.pick(choices);
  }

  id() {
    return ++this.counter.count;
  }

  form(forms) {
    const fits = (form) => (!form.needs || this[form.needs]) && (this.mayBlock || !form.blocks);
    return this.pick(forms.filter(fits))(this.but({depth: this.depth - 1}), `n${this.id()}`);
  }

  /** An expression. */
  e() {
    return this.form(this.depth <= 0 ? LEAVES : this.pick([LEAVES, STEPS, OPERATORS, CALLS, CALLS]));
  }

  /** A statement. */
  s() {
    return this.depth <= 0 ? `note(${this.id()}, ${this.e()});` : this.form(STATEMENTS);
  }

  body() {
    return `${this.s()} return ${this.e()};`;
  }

  /** The parameters and the body of a function, after its opening parenthesis. */
  head() {
    const name = `p${this.id()}`;
    return `${name}) { ${this.with(name).body()} }`;
  }

  /** The same, with any kind of parameter. */
  signature(arrow = '') {
    const name = `p${this.id()}`;
    const params = this.pick([name, `${name}, q`, `${name} = 5`, `...${name}`, `${name}, {length} = '', ...q`]);
    return `(${params}) ${arrow} { ${this.with(name).body()} }`;
  }

  method() {
    return this.enter({hasSuper: false}).signature();
  }

  arrow() {
    const inner = this.enterArrow();
    return this.pick([() => inner.signature('=>'), () => `() => (${inner.e()})`])();
  }

  callable() {
    const known = this.functions.map((name) => () => name);
    return this.pick([() => `(${this.arrow()})`, () => `(function ${this.method()})`, ...known])();
  }

  object(method) {
    return this.pick([
      () => `({tag: 'object', __proto__: Base.prototype, ${method}${this.enter({hasSuper: true}).signature()}})`,
      () => `new (class extends Base { ${method}${this.enter({hasSuper: true}).signature()} })()`,
      () => `({tag: 'holder', ${method}: ${this.callable()}})`,
    ])();
  }

  variable() {
    return this.pick(this.variables);
  }

  noThis() {
    return `(function () { return ${this.enter().e()}; })()`;
  }

  with(name) {
    return this.but({variables: [...this.variables, name]});
  }

  calling(name) {
    return this.but({functions: [...this.functions, name]});
  }

  inLoop() {
    return this.but({isLoop: true});
  }

  enterArrow(facts) {
    return this.but({isAsync: false, isGenerator: false, isLoop: false, ...facts});
  }

  deferred() {
    return this.enterArrow();
  }

  enter(facts) {
    return this.enterArrow({hasArguments: true, hasSuper: false, ...facts});
  }

  /** A class field or a static block. */
  ownThis() {
    return this.enter({hasArguments: false});
  }
}

/**
 * The text of a function that is one program.
 * @param mayBlock Whether it may have steps in places where they can only block.
 */
export function randomProgram(random, mayBlock) {
  const isAsync = random.below(3) === 0;
  const facts = {random, mayBlock, counter: {count: 0}, depth: 3, variables: ['a', 'b'], functions: []};
  const place = new Place(facts).enter({isAsync});
  return `${isAsync ? 'async ' : ''}function (a, b) { ${place.s()} ${place.body()} }`;
}

/** A script that runs the programs, and prints a line of JSON for each. `run` is the text that runs `program`. */
export function scriptOf(programs, run) {
  return `
let notes, box;
const shown = (value) => (value instanceof Error ? value.code ?? value.name : value === box ? 'box' : value);
function note(id, value) { notes.push([id, require('node:util').inspect(shown(value), {depth: 9})]); return value; }
async function drain(items) { const all = []; for await (const item of items) all.push(item); return all; }
class Base {
  constructor(make) { if (make) this.it = make(); }
  inherited(value) { return [this.tag, value, readFile('data')]; }
}
Base.prototype.tag = 'base';
const programs = [${programs.join(',\n')}];
(async () => {
  for (const program of programs) {
    [notes, box] = [[], {tag: 'box'}];
    try { note('result', await ${run}); } catch (error) { note('threw', error); }
    console.log(JSON.stringify(notes));
  }
})();`;
}
