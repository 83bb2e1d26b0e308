// What writeJSON and writeYAML make of a file that exists.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {test} from 'node:test';
import {SAVED_AS} from '../../support/encodings.mjs';
import {assertFailed, assertPrinted, Project, runScript, TOOLING} from '../../support/project.mjs';

/** Each case is a file, a change to its value `x`, the file afterwards, and options. `¦` stands for a line end. */
async function assertEdits(format, cases) {
  const lines = (text) => text.replaceAll('¦', '\n');
  const reading = format === 'JSON' ? 'comments: true' : 'all: options.all';
  const steps = cases.map(
    ([, change, , options = {}], index) =>
      `{ const options = ${JSON.stringify(options)}; let x = read${format}('${index}', {${reading}}); ${change}; write${format}('${index}', x, options); }`,
  );
  const run = await runScript(steps.join('\n'), {files: {...cases.map(([text]) => lines(text))}});
  assert.equal(run.status, 0, run.stderr);
  assert.deepEqual(
    cases.map(([, change], index) => [change, run.project.read(String(index))]),
    cases.map(([, change, after]) => [change, lines(after)]),
  );
}

const COMMENTED = '{¦\t// A¦\t"a": 1, // one¦¦\t"b": [1, 2] // two¦}';

test('JSON members come and go in the style of the file, with their comments', () =>
  assertEdits('JSON', [
    [COMMENTED, 'x.c = {d: []}', '{¦\t// A¦\t"a": 1, // one¦¦\t"b": [1, 2], // two¦\t"c": {¦\t\t"d": []¦\t}¦}'],
    [COMMENTED, 'delete x.b', '{¦\t// A¦\t"a": 1 // one¦}'],
    [COMMENTED, 'x = {b: x.b, a: x.a}', '{¦\t"b": [1, 2], // two¦\t// A¦\t"a": 1 // one¦}'],
    [COMMENTED, 'x.b.unshift({c: 1, d: 2})', COMMENTED.replace('[1', '[{"c": 1, "d": 2}, 1')],
    ['[¦  "a", // A¦  "b", // B¦]¦', 'x.shift()', '[¦  "b", // B¦]¦'],
    ['{¦  "a": {},¦  "n": 1.0¦}', 'x.a.b = 1', '{¦  "a": {¦    "b": 1¦  },¦  "n": 1.0¦}'],
    ['{¦  "a": [¦    // none¦  ]¦}', 'x.a.push(1)', '{¦  "a": [¦    // none¦    1¦  ]¦}'],
    [
      '{¦ "//": "x",¦ "404": 1,¦ "200": 2,¦ "//": "y"¦}',
      'x[200]++',
      '{¦ "//": "x",¦ "404": 1,¦ "200": 3,¦ "//": "y"¦}',
    ],
    ['{¦    "a": 1¦}', 'x.b = 2n ** 64n', '{¦    "a": 1,¦    "b": 18446744073709551616¦}'],
  ]));

test('an indent, or a file of one line, lays it out afresh', async () => {
  await assertEdits('JSON', [
    ['{"a":[9007199254740993123]}', 'x.b = {}', '{¦  "a": [¦    9007199254740993123¦  ],¦  "b": {}¦}¦'],
    ['{"a":1}', '', '{¦  "a": 1¦}¦'],
    ['{¦  "a": [1] // why¦}', '', '{¦\t"a": [¦\t\t1¦\t] // why¦}¦', {indent: '\t'}],
    [COMMENTED, '', '{"a":1,"b":[1,2]}¦', {indent: 0}],
  ]);
  await assertEdits('YAML', [
    ['{}', 'x.a = {b: 1}', 'a:¦  b: 1¦'],
    ['# Why.¦a: {b: !Ref c}¦', '', '# Why.¦a:¦    b: !Ref c¦', {indent: 4}],
  ]);
});

const OPS = '# Head.¦a:¦    # B¦    b: 1   # one¦    list:¦    - x¦    - y # why¦¦c: |¦    text¦# End.¦';

test('YAML entries come and go in the style of the file, with their comments', () =>
  assertEdits('YAML', [
    [OPS, 'delete x.a.b', OPS.replace('    # B¦    b: 1   # one¦', '')],
    [OPS, `x.a.b = {c: ['no']}`, OPS.replace('1   # one', '  # one¦        c:¦          - "no"')],
    [
      OPS,
      'x.a.list.reverse().push({p: 1, q: 2})',
      OPS.replace('x¦    - y # why', 'y # why¦    - x¦    - p: 1¦      q: 2'),
    ],
    [OPS, `x.c += 'more\\n'; x.d = new Date(0).getTime()`, OPS.replace('text¦', 'text¦    more¦d: 0¦')],
    [OPS, 'x.a.list = []', OPS.replace('¦    - x¦    - y # why', ' []')],
    ['a: 1¦¦# Part two¦¦b: 2¦c: 3¦', 'delete x.b', 'a: 1¦¦# Part two¦c: 3¦'],
    ['a: # later¦b: []¦', 'x.a = 1; x.b.push(2)', 'a: 1 # later¦b:¦  - 2¦'],
    ["a: !Ref x¦b: 'x'¦c: !If [x, y]¦", `x.a = x.b = x.c[1] = 'z'`, "a: !Ref z¦b: 'z'¦c: !If [x, z]¦"],
    ['a: 1¦  # note¦b: 2¦', `x.a = 'p\\nq'`, 'a: "p\\nq"¦  # note¦b: 2¦'],
    ['# Nothing yet.¦', 'x = {a: 1}', '# Nothing yet.¦a: 1¦'],
    ['s: !!set {a}¦t: !!timestamp 2001-02-03¦n: 1¦', 'x.n++', 's: !!set {a}¦t: !!timestamp 2001-02-03¦n: 2¦'],
  ]));

const SHARED = 'base: &base¦  image: node¦same: *base¦job:¦  <<: *base¦  n: 1¦';

test('aliases and merges stay as long as they give the value', () =>
  assertEdits('YAML', [
    [SHARED, `x.job.image = 'go'`, SHARED.replace('  n:', '  image: go¦  n:')],
    [SHARED, `x.base.image = x.job.image = 'go'`, SHARED.replace('node', 'go')],
    [SHARED, `x.base.image = 'go'`, SHARED.replace('node', 'go').replace('  n:', '  image: node¦  n:')],
    [SHARED, 'delete x.job.image', SHARED.replace('  <<: *base¦', '')],
    [SHARED, 'delete x.base', 'same:¦  image: node¦job:¦  image: node¦  n: 1¦'],
  ]));

test('several documents are written with all, and never as one list by accident', async () => {
  const text = '# A¦a: 1¦---¦# B¦b: 2¦---¦';
  await assertEdits('YAML', [
    [text, 'x[1].b++', text.replace('2', '3'), {all: true}],
    [text, 'x.unshift({c: 0})', `c: 0¦---¦${text}`, {all: true}],
    [text, 'x.pop()', '# A¦a: 1¦', {all: true}],
  ]);
  const run = await runScript(`writeYAML('a', readYAML('a', {all: true}))`, {files: {a: 'a\n---\nb\n'}});
  assertFailed(run, 1, /several documents.*all: true/);
});

test('a new YAML file quotes what an older reader would take for something else', async () => {
  const run = await runScript(
    `const list = ['no', '1:30', 1n]; writeYAML('a', {list, again: list, gone: undefined, text: 'a\\nb'})`,
  );
  const list = '  - "no"\n  - "1:30"\n  - 1\n';
  assert.equal(run.project.read('a'), `list:\n${list}again:\n${list}text: |-\n  a\n  b\n`);
});

test('a rounded integer gets its digits back where it moves, or the write says that it cannot', async () => {
  await assertEdits('JSON', [['{¦"a": 9007199254740993123¦}', 'x = {b: x.a}', '{¦"b": 9007199254740993123¦}']]);
  const files = {a: '[9007199254740993123, 9007199254740993124]'};
  const run = await runScript(`writeYAML('b', readJSON('a'));\nwriteJSON('a', readJSON('a').slice(1))`, {files});
  assertFailed(run, 1, /script\.js:1.*may have been rounded/, /has several that it may stand for.*bigint: true/);
  assert.equal(run.project.read('a'), files.a);
});

test('the encoding and the byte-order mark stay, and a file that cannot be read is replaced', async () => {
  const files = {...Object.values(SAVED_AS).map((save) => save('{\n  "é": 1\n}\n'))};
  const run = await runScript(
    `for (const file of argv) writeJSON(file, {é: 2}); writeJSON('bad', 1); writeYAML('worse', 1);`,
    {
      files: {...files, bad: '{', worse: '\t{'},
      args: Object.keys(files),
    },
  );
  assertPrinted(run, '');
  Object.values(SAVED_AS).forEach((save, index) =>
    assert.deepEqual(fs.readFileSync(run.project.path(String(index))), Buffer.from(save('{\n  "é": 2\n}\n'))),
  );
  assert.equal(run.project.read('bad') + run.project.read('worse'), '1\n1\n');
});

const canMount = spawnSync('unshare', ['-rm', 'true']).status === 0;

test(
  'a bind-mounted file is written in place',
  {skip: !canMount && 'skipped: it needs a mount namespace'},
  async () => {
    const project = new Project({'host.json': '1', 'inner/a.json': ''});
    const script = 'mount --bind host.json inner/a.json && exec "$@"';
    assertPrinted(
      await project.exec([
        'unshare',
        '-rm',
        'sh',
        '-c',
        script,
        'sh',
        ...TOOLING,
        '-e',
        `writeJSON('inner/a.json', 2)`,
      ]),
      '',
    );
    assert.deepEqual([project.read('host.json'), fs.readdirSync(project.path('inner'))], ['2\n', ['a.json']]);
  },
);
