import assert from 'node:assert/strict';
import {test} from 'node:test';
import {SAVED_AS} from '../support/encodings.mjs';
import {assertFailed, assertPrinted, Project, TOOLING} from '../support/project.mjs';

const project = new Project({'lib.js': `export const shout = (text) => sh.text\`echo \${text}!\`;`});
const run = (args, input) => project.tooling(args, {input});

test('-p prints strings as they are, lists by lines and objects as JSON', async () => {
  const cases = [
    [`'a "b"'`, 'a "b"\n'],
    [
      `['line\\n', 1, null, [2], {m: new Map([['k', new Set([3n])]])}, new Date(0)]`,
      'line\n1\nnull\n[2]\n{"m":{"k":["3"]}}\n1970-01-01T00:00:00.000Z\n',
    ],
    [`new Map([['a', 1], ['b', 2]]).keys()`, 'a\nb\n'],
    [`{a: 1, b: false} // comment`, '{"a":1,"b":false}\n'],
    [`{ echo('block'); }`, 'block\n'],
    [`Buffer.from('bytes')`, 'bytes'],
    [`import {shout} from './lib.js'; const word: string = 'hi'; shout(word);`, 'hi!\n'],
    [`let sum = 0; for await (const n of [1, 2]) sum += n; Promise.resolve(sum)`, '3\n'],
  ];
  for (const [expression, printed] of cases) assertPrinted(await run(['-p', expression]), printed);
});

test('with a format, x is all of stdin, however it was saved', async () => {
  assertPrinted(await run(['--text', '-p', 'x.length'], SAVED_AS.crlf('é\n')), '2\n');
  assertPrinted(await run(['--json', '-p', 'x.a'], SAVED_AS.bom('{"a": ["é"]}')), 'é\n');
  assertPrinted(await run(['--yaml', '-p', 'x'], SAVED_AS.utf16le('a: é\n')), '{"a":"é"}\n');
  assertPrinted(await run(['--toml', '-p', 'x.day'], 'day = 2020-02-03'), '2020-02-03\n');
});

test('faults in the input and in the expression name their place', async () => {
  assertFailed(await run(['--json', '-p', 'x'], '[\n1,]'), 1, /stdin:2:3: Not valid JSON/);
  assertFailed(await run(['-p', '1 +']), 1, /\[eval\]:1:4/);
  assertFailed(await run(['-p', 'export const a = 1']), 1, /cannot export/);
  assertFailed(await run(['-p', `sh('exit 5')`]), 5, /\[eval\]:1:1/);
  assertFailed(await run(['-p', 'null.a']), 1, /at expression \(\[eval\]:1:/);
});

test('--lines prints the line for true, and nothing for false, null and undefined', async () => {
  const expression = `[true, false, null, undefined, 0, '', [x, i], {x}][i]`;
  assertPrinted(await run(['--lines', expression], 'a\nb\nc\nd\ne\nf\n\nh'), 'a\n0\n\n\n6\n{"x":"h"}\n');
  assertPrinted(await run(['--lines', 'true'], ''), '');
});

test('--lines keeps characters and long lines whole across chunks, however they were saved', async () => {
  const text = `${'é🚀\n'.repeat(40_000)}${'é'.repeat(200_000)}\n`;
  for (const save of [SAVED_AS.bom, SAVED_AS.crlf, SAVED_AS.utf16le])
    assertPrinted(await run(['--lines', 'true'], save(text)), text);
  assertFailed(
    await run(['--lines', 'false'], Buffer.concat([Buffer.from(text), Buffer.from([0xe9])])),
    1,
    /stdin:40002: /,
  );
});

test('--lines answers each line as it comes, and its commands cannot take those that follow', async () => {
  const live = project.start([...TOOLING, '--lines', `echo('before'); sh('echo command; cat'); x`], {input: null});
  live.child.stdin.write('one\n');
  await live.shows(/one\n/);
  live.child.stdin.end('two\n');
  assertPrinted(await live.ended, 'before\ncommand\none\nbefore\ncommand\ntwo\n');
});

test('--lines stops when its reader does', async () => {
  const pipeline = ['sh', '-c', 'yes | "$@" --lines "x + i" | head -2', 'sh', ...TOOLING];
  assertPrinted(await project.exec(pipeline), 'y0\ny1\n');
});

test('--lines --json skips blank lines, and a failure names the line of the input', async () => {
  const bad = await run(['--json', '--lines', 'x.n'], '{"n": 1}\n \n{"n": 2}\n{n}\n');
  assertFailed(bad, 1, /stdin:4:2: Not valid JSON/);
  assert.equal(bad.stdout, '1\n2\n');
  assertFailed(await run(['--json', '--lines', 'x.a.b'], '{"a": {}}\n\n{}\n'), 1, /^At line 3 of stdin:\n.*TypeError/);
});
