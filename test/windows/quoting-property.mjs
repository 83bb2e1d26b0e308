// Any value reaches a program as it is, or is refused before anything runs.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {seeded} from '../support/random.mjs';
import {batch, SHOW, withShims} from './support.mjs';

const PIECES = [
  ...' \t"\'`\\/%!^&|<>()[]{}*?~$#@,;=:.-\n\r\x1a\x7faé日😀',
  ...[
    '\\\\',
    '\\"',
    '""',
    '%OS%',
    '%1',
    '!OS!',
    '%~dp0',
    '$OS',
    '{a,b}',
    'C:\\',
    '\\\\host\\',
    '/api',
    'a/b:./c',
    '/?',
  ],
  ...['" & echo x >made & "', '& echo x >made', "'; echo x >made; '"],
];
const {seed, below, pick} = seeded();
const valuesOf = (count, pieces) =>
  Array.from({length: count}, () => Array.from({length: below(6)}, () => pick(pieces)).join(''));
const UNQUOTABLE = /["%]|[^\t -\uffff]/;

/** Runs `ways`, an object of functions from a list to the result of a command, on each of the lists. */
async function outcomes(ways, lists) {
  const project = await withShims(
    {show: 'show.js'},
    {
      'show.js': SHOW,
      'a (b) & c/forward.cmd': batch('@echo off', 'rem More than a shim.', 'node show.js %*'),
      'delayed.cmd': batch('@echo off', 'setlocal EnableDelayedExpansion', 'node show.js %*'),
      'lists.json': JSON.stringify(lists),
      'script.js': `
        const results = [];
        for (const [way, run] of Object.entries(${ways})) for (const sent of readJSON('lists.json')) {
          try { results.push({way, sent, got: run(sent)}); } catch (error) { results.push({way, sent, refusal: error.message}); }
        }
        writeJSON('results.json', results);`,
    },
  );
  const {status, stderr} = await project.tooling(['script.js']);
  assert.equal(status, 0, stderr);
  assert.equal(project.has('made'), false);
  return JSON.parse(project.read('results.json'));
}

function assertArrived(results) {
  for (const {way, sent, got, refusal} of results) assert.deepEqual({way, got: got ?? refusal}, {way, got: sent});
}

/** A template with one value in each kind of quotes. */
const inTemplate = (before, after = '') => `(list) => {
  const quotes = list.map((_, index) => ['', '"', "'"][index % 3]);
  const raw = [${JSON.stringify(`${before} `)}, ...quotes.map((quote, index) => quote + ' ' + (quotes[index + 1] ?? ${JSON.stringify(after)}))];
  return sh.json(Object.assign([...raw], {raw}), ...list);
}`;

test(`every value reaches a program and a shim (seed ${seed})`, async () => {
  const ways = `{
    array: (list) => sh.json(['node', 'show.js', ...list]),
    shim: (list) => sh.json(['show', ...list]),
    template: ${inTemplate('show')},
  }`;
  const results = await outcomes(ways, [PIECES, valuesOf(600, PIECES), valuesOf(600, PIECES)]);
  assert.equal(results.length, 9);
  assertArrived(results);
});

test(`a value reaches the program behind a batch file, or is refused (seed ${seed})`, async () => {
  const quotable = PIECES.filter((piece) => !UNQUOTABLE.test(piece));
  const passing = [quotable, ...Array.from({length: 4}, () => valuesOf(150, quotable))];
  const refused = valuesOf(300, PIECES).filter((value) => UNQUOTABLE.test(value));
  const lists = [...passing, ...refused.map((value) => ['first', value]), ['x'.repeat(9000)]];
  const results = await outcomes(`{batch: (list) => sh.json(['./a (b) & c/forward', ...list])}`, lists);
  assertArrived(results.splice(0, passing.length));
  assert.match(results.pop().refusal, /too long for cmd\.exe/);
  assert.ok(results.length > 50);
  for (const {refusal} of results)
    assert.match(refusal, /forward\.cmd is a batch file, and argument 2 holds .*option env/);
});

test('a batch file that expands !NAME! is refused a value that holds one', async () => {
  const [plain, marked] = await outcomes(`{delayed: (list) => sh.json(['./delayed', ...list])}`, [['a&b'], ['!OS!']]);
  assertArrived([plain]);
  assert.match(marked.refusal, /argument 1 holds "!"/);
});

test(`every value comes through the bash of MSYS2, where there is one (seed ${seed})`, async (t) => {
  // Under Wine that bash cannot fork.
  const ways = `which('bash') ? {bash: ${inTemplate('exec node show.js')}} : {}`;
  const pieces = PIECES.filter((piece) => piece !== '\r');
  const results = await outcomes(ways, [pieces, valuesOf(100, pieces), valuesOf(700, pieces), ['a\r']]);
  if (results.length === 0) return t.skip('there is no bash');
  assert.match(results.pop().refusal, /carriage return/);
  assertArrived(results);
});
