// A secret in each spelling, cut at each point.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const {seed, below, pick} = seeded();

const eachCharacter = (spell) => (text) =>
  [...text].map((character) => (below(2) ? spell(character) : character)).join('');
const inEitherCase = (hex) => (below(2) ? hex.toUpperCase() : hex);
const percent = (text) => inEitherCase(Buffer.from(text).toString('hex')).replace(/../g, '%$&');
const unicode = (text) =>
  text.replace(/[^]/g, (unit) => `\\u${inEitherCase(unit.charCodeAt(0).toString(16).padStart(4, '0'))}`);
const coloured = (text) =>
  text.replace(/(?<=.)./gu, (character) => pick(['', '', '\x1b[01;31m\x1b[K', '\x1b[m']) + character);

const EXACT = {
  plain: (text) => text,
  percent: eachCharacter(percent),
  'percent twice': (text) => encodeURIComponent(encodeURIComponent(text)),
  unicode: eachCharacter(unicode),
  'JSON in JSON': (text) =>
    JSON.stringify(
      JSON.stringify(text)
        .replace(/[^ -~]/g, unicode)
        .slice(1, -1),
    ).slice(1, -1),
  'JSON of PHP': (text) => JSON.stringify(text).slice(1, -1).replaceAll('/', '\\/'),
  colours: coloured,
  'colours in percent': (text) => coloured(percent(text)),
  base64: (text) => Buffer.from(text).toString('base64'),
};

const randomSecret = () =>
  `k${Array.from({length: 6 + below(12)}, () => pick([...'abXY09-_ @/+&"\'$?~é€🔑'])).join('')}z`;

/** Writes each text in two pieces, once for each point, and gives what was shown of each. */
async function shownOf(secrets, texts) {
  const run = await runScript(
    `${secrets.map((value) => `secret(${value});`).join('')}
    for (const bytes of readJSON('texts').map((text) => Buffer.from(text + '\\n\\0')))
      for (let cut = 0; cut < bytes.length - 1; cut++) { process.stdout.write(bytes.subarray(0, cut)); process.stdout.write(bytes.subarray(cut)); }`,
    {files: {texts: JSON.stringify(texts)}},
  );
  assert.deepEqual([run.status, run.stderr], [0, '']);
  const all = run.stdout.split('\n\0');
  return texts.map((text) => [...new Set(all.splice(0, Buffer.byteLength(text) + 1))]);
}

// eslint-disable-next-line no-control-regex
const withoutColours = (text) => text.replace(/\x1b\[[\d;]*[mK]/g, '');

test('a secret is masked in each spelling, wherever a write ends', async () => {
  const secrets = Array.from({length: 8}, randomSecret);
  const cases = secrets.flatMap((value) =>
    Object.entries(EXACT).map(([name, spell]) => ({name, text: `<5 é ${spell(value)}>`})),
  );
  const shown = await shownOf(
    secrets.map((value) => JSON.stringify(value)),
    cases.map(({text}) => text),
  );
  cases.forEach((each, index) =>
    assert.deepEqual({seed, ...each, shown: shown[index].map(withoutColours)}, {seed, ...each, shown: ['<5 é ***>']}),
  );
});

test('inside base64 a secret is masked at any offset, and where the lines are wrapped', async () => {
  const value = randomSecret();
  const texts = [0, 1, 2, 44, 45, 46, 53, 54, 55].flatMap((offset) => {
    const bytes = Buffer.from(`${'>'.repeat(offset)}${value} and more`);
    const wrapped = (width) => bytes.toString('base64').replace(new RegExp(`.{${width}}`, 'g'), '$&\n');
    return [bytes.toString('base64url'), wrapped(64), wrapped(76)];
  });
  const shown = await shownOf([JSON.stringify(value)], texts);
  texts.forEach((text, index) => {
    assert.equal(shown[index].length, 1, `seed ${seed}: ${shown[index]}`);
    const [before, after] = shown[index][0].split('***');
    assert.ok(after !== undefined && text.startsWith(before) && text.endsWith(after), `seed ${seed}: ${text}`);
    // Only the characters at its edges, which it shares with its neighbours, are left.
    assert.ok(text.length - before.length - after.length >= (Buffer.byteLength(value) * 4) / 3 - 2);
  });
});

test('a pattern masks what it matches within a line, wherever a write ends', async () => {
  const cases = [
    ['a ghp_abc1 b ghp_x', 'a *** b ***'],
    ['ghp_\nabc ghp', 'ghp_\nabc ghp'],
    ['é gh\x1b[1mp_ab\x1b[0mc.', 'é ***\x1b[1m\x1b[0m.'],
    ['ü CLÉ: one two\r\nthree', 'ü CLÉ: ***\r\nthree'],
    ['pin is 1234.\n12345 1234', '***.\n12345 1234'],
  ];
  const patterns = [/ghp_\w+/, /(?<=clé: ).*/i, /pin is \d+/y, /q*/];
  assert.deepEqual(
    await shownOf(
      patterns,
      cases.map(([text]) => text),
    ),
    cases.map(([, shown]) => [shown]),
  );
});

test('a prompt or a percentage is not held back', async () => {
  for (const text of ['Name: ', '\r45%']) {
    const source = `secret('tok_12345'); secret(/[A-Z]{20}/); secret(/key=.*/);
      process.stdout.write(${JSON.stringify(text)});
      process.kill(process.pid, 'SIGKILL');`;
    // A pattern that could start anywhere in a word waits for the word's end.
    assert.equal(
      (await runScript(text.endsWith('%') ? source.replace('secret(/[A-Z]{20}/);', '') : source)).stdout,
      text,
    );
  }
});

test('the bytes of a secret that is no text are masked in base64', async () => {
  assertPrinted(await runScript(`echo(secret(Buffer.from('fffe80818283', 'hex')).toString('base64'))`), '***\n');
});
