// Random files in random layouts: read, change, write.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {parse as parseJSONC} from 'jsonc-parser';
import YAML from 'yaml';
import {assertPrinted, Project} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const {seed, below, pick} = seeded();
const FILES = Number(process.env.FILES ?? 150);
const some = (make) => Array.from({length: 1 + below(4)}, (_, index) => make(index));
const keyAt = (index) => pick(['a', 'name', 'x-y', '9', '1']) + index;

// The writers put one marked value, 777, in the text. Unchanged values are spelled as no printer would spell them.
function randomJSON(eol) {
  const [unit, colon] = [pick(['  ', '    ', '\t']), pick([': ', ':', ' : '])];
  const scalar = () =>
    pick(['777', '777', '1.0', '1E3', '"\\u00e9\\/"', 'null', '9007199254740993123', '"// no"', '[]', '{ }']);
  function value(indent, depth) {
    if (depth === 0 || (depth < 3 && below(2))) return scalar();
    const [open, close] = pick(['[]', '{}']);
    const items = some((index) => (open === '{' ? `"${keyAt(index)}"${colon}` : '') + value(indent + unit, depth - 1));
    if (depth < 3 && below(3) === 0) return open + items.join(pick([', ', ',', ' /* , */ , '])) + close;
    const lines = items.map((item, index) => {
      const comma = index < items.length - 1 ? ',' : pick(['', ',']);
      return `${pick(['', '', eol, `${indent}${unit}// above${eol}`])}${indent}${unit}${item}${comma}${pick(['', '', ' // a, b'])}${eol}`;
    });
    return open + pick(['', ' // open']) + eol + lines.join('') + indent + close;
  }
  return pick(['', '\uFEFF', `/* head */${eol}`]) + value('', 3) + pick(['', eol]);
}

function randomYAML(eol) {
  const unit = pick(['  ', '    ']);
  const anchors = [];
  const comment = () => pick(['', '', ' # why', '   # a: b']);
  const scalar = () =>
    pick([
      '777',
      '777',
      '1.50',
      '0x1F',
      "'it''s'",
      '"\\u00e9"',
      '~',
      'no',
      '9007199254740993123',
      '!!str 5',
      '[]',
      '{ }',
    ]);
  const flow = () =>
    pick([
      `[${some(scalar).join(pick([', ', ' ,']))}]`,
      `{ ${some((index) => `${keyAt(index)}: ${scalar()}`).join(', ')} }`,
    ]);
  function slot(indent, depth, isInMap) {
    const inner = indent + unit;
    const kind = below(depth === 0 ? 9 : 16);
    if (kind < 4) return pick([' ', '   ']) + scalar() + comment();
    if (kind === 4) return ` ${flow()}${comment()}`;
    if (kind === 5) return comment();
    if (kind === 6) return ` ${pick(['|', '>-', '|-'])}${comment()}${eol}${inner}one${eol}${inner}# two`;
    if (kind === 7) return ` &n${anchors.push(0)} {k: v, deep: [1]}${comment()}`;
    if (kind === 8)
      return anchors.length
        ? ` *n${1 + below(anchors.length)}`
        : ` [${eol}${inner}a, # first${eol}${inner}777${eol}${inner}]`;
    if (!isInMap && kind < 12) return ` ${block(`${indent}  `, depth - 1).trimStart()}`;
    const isFlush = isInMap && kind === 9;
    return comment() + eol + block(isFlush ? indent : inner, depth - 1, isFlush ? false : undefined);
  }
  function block(indent, depth, isMap = below(3) > 0) {
    const merge = isMap && anchors.length && below(4) === 0 ? [`${indent}<<: *n${anchors.length}`] : [];
    const above = () => pick(['', '', '', eol, `${indent}# above${eol}`, `${eol}# apart${eol}${eol}`]);
    const items = some(
      (index) => (index ? above() : '') + indent + (isMap ? `${keyAt(index)}:` : '-') + slot(indent, depth, isMap),
    );
    return [...merge, ...items].join(eol);
  }
  return (
    pick([`# head${eol}`, `---${eol}`, `\uFEFF# head${eol}${eol}`]) + block('', 3) + pick([eol, `${eol}# end${eol}`])
  );
}

function parseStrictly(text) {
  const errors = [];
  const value = parseJSONC(text.replace('\uFEFF', ''), errors, {allowTrailingComma: true});
  assert.deepEqual(errors, [], text);
  return value;
}

const FORMATS = {
  JSON: {make: randomJSON, options: '{comments: true}', parse: parseStrictly},
  YAML: {
    make: randomYAML,
    options: '{}',
    parse: (text) => YAML.parse(text.replace('\uFEFF', ''), {merge: true, maxAliasCount: -1}),
  },
};

const NEW_VALUES = [
  0,
  true,
  null,
  '',
  'no',
  'a: b',
  '# c',
  ' pad',
  'one\ntwo\n',
  'x\n\n',
  ' a\nb',
  '<<',
  [],
  {},
  [1, {a: 'x\ny'}],
  {'a b': [null]},
];

/** Changes a value anywhere, in any way. */
function shake(value) {
  if (below(12) === 0) return pick(NEW_VALUES);
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, shake(item)]);
  const at = below(entries.length + 1);
  pick([
    () => entries.splice(at, 1),
    () => entries.splice(at, 0, ['new', pick(NEW_VALUES)]),
    () => entries.reverse(),
    () => {},
    () => {},
  ])();
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

for (const [name, {make, options, parse}] of Object.entries(FORMATS)) {
  const texts = () => Array.from({length: FILES}, () => make(pick(['\n', '\r\n'])));

  test(`read${name}, one change, write${name}: nothing else in the file changes`, async () => {
    const cases = texts().map((text) => {
      const at = pick([...text.matchAll(/777/g)])?.index;
      const marked = (digits) => (at === undefined ? text : text.slice(0, at) + digits + text.slice(at + 3));
      return {before: marked('555'), after: marked('6')};
    });
    const project = new Project({
      ...cases.map(({before}) => before),
      'change.js': `const change = (holder) => { for (const key in holder) holder[key] === 555 ? holder[key] = 6 : typeof holder[key] === 'object' && change(holder[key]); };
        for (let index = 0; index < ${FILES}; index++) { const value = read${name}(String(index), ${options}); change(value); write${name}(String(index), value); }`,
    });
    assertPrinted(await project.tooling(['change.js']), '');
    cases.forEach(({after}, index) =>
      assert.equal(project.read(String(index)), after, `seed ${seed}:\n${after}\n${project.read(String(index))}`),
    );
  });

  test(`write${name} over any file reads back as the value`, async () => {
    const cases = texts().map((text) => ({text, value: shake(parse(text))}));
    const project = new Project({
      ...cases.map(({text}) => text),
      values: JSON.stringify(cases.map(({value}) => value)),
      'change.js': `readJSON('values').forEach((value, index) => { try { write${name}(String(index), value); } catch (error) { echo(error.message, readFile(String(index)), JSON.stringify(value)); exit(1); } });`,
    });
    assertPrinted(await project.tooling(['change.js']), '');
    cases.forEach(({text, value}, index) => {
      const written = project.read(String(index));
      const context = `seed ${seed}:\n${text}\n${JSON.stringify(value)}\n${written}`;
      assert.deepEqual(parse(written), value, context);
      assert.doesNotMatch(written, text.includes('\r') ? /(?<!\r)\n/ : /\r/, context);
      assert.doesNotMatch(written, /9007199254740993000/, context);
    });
  });
}
