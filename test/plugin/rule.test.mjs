// The rule: a script gives the same results as if every step were an ordinary synchronous function.
// SEED picks other programs, and PROGRAMS says how many a test runs.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {DEFERRED, randomProgram, scriptOf} from '../support/programs.mjs';
import {NODE, Project} from '../support/project.mjs';
import {seeded} from '../support/random.mjs';
import {randomRoute} from '../support/routes.mjs';

const COUNT = Number(process.env.PROGRAMS ?? 40);

const STAND_INS = `
const fs = require('node:fs');
const readFile = (file) => fs.readFileSync(file, 'utf8');
const readJSON = (file) => JSON.parse(readFile(file));
const exists = (file) => fs.existsSync(file);
const sleep = () => {};
const within = (_, body) => body();
const timeout = within;
const retry = (_, body) => { try { return body(); } catch { return body(); } };`;

const CALL = 'program.call(box, 1, 0)';
const random = seeded();

/** @param spread Makes the files of the script from the text that runs the programs. */
async function compare({mayBlock, start = '', run = CALL, spread = (text) => ({'script.js': text})}) {
  const programs = Array.from({length: COUNT}, () => randomProgram(random, mayBlock));
  const project = new Project({
    data: 'text',
    list: '[1, 2]',
    ...spread(start + scriptOf(programs, run)),
    'plain.js': start + STAND_INS + scriptOf(programs, CALL).replaceAll(DEFERRED, '() =>'),
  });
  const [actual, expected] = await Promise.all([project.tooling(['script.js']), project.exec([NODE, 'plain.js'])]);
  assert.equal(expected.stderr, '');
  const [got, wanted] = [actual, expected].map(({stdout}) => stdout.trimEnd().split('\n'));
  assert.equal(wanted.length, COUNT);
  assert.equal(actual.stderr, '', `seed ${random.seed}:\n${actual.stderr}`);
  programs.forEach((program, index) => {
    assert.equal(got[index], wanted[index], `seed ${random.seed}: ${program}\n${got[index]}\n${wanted[index]}`);
  });
}

test('steps in any position give what synchronous functions give', () => compare({mayBlock: true}));

test('so they do in strict code that has exports', () =>
  compare({mayBlock: true, start: "'use strict'; exports.shared = true;"}));

test('so they do when foreign code calls the program', () =>
  compare({mayBlock: true, run: 'Reflect.apply(program, box, [1, 0])'}));

// A step that blocked beside another branch would leave a warning on stderr.
test('no step blocks that is reached through functions, methods and array callbacks', () =>
  compare({mayBlock: false, run: `parallel(${CALL}, 0)[0]`}));

const STEPS = '{readFile, readJSON, exists, sleep, within, timeout, retry}';

/** The programs are in a file that names no step, and gets functions of those names from another. */
const inLibrary = (steps) => (text) => ({
  'script.js': `exists('.'); require('./programs.js');`,
  'programs.js': `const ${STEPS} = require('./steps.js'); ${text.replaceAll(DEFERRED, '() =>')}`,
  'steps.js': steps,
});

const REAL_STEPS = `module.exports = {readFile, readJSON, exists, sleep,
  within: (options, body) => within(options, body()),
  timeout: (limit, body) => timeout(limit, body()),
  retry: (count, body) => retry(count, body())};`;

test('a file that imports its steps gives the same results', () =>
  compare({mayBlock: true, spread: inLibrary(REAL_STEPS)}));

test('so does one whose calls turn out to reach no step, and keep their ordinary bodies', () =>
  compare({mayBlock: true, spread: inLibrary(`${STAND_INS} module.exports = ${STEPS};`)}));

test('no imported step blocks that is reached through functions, methods and array callbacks', () =>
  compare({mayBlock: false, run: `parallel(${CALL}, 0)[0]`, spread: inLibrary(REAL_STEPS)}));

test('a step suspends by whatever route its function passes through several files', async () => {
  for (let left = COUNT / 2; left > 0; left--) {
    const files = randomRoute(random);
    const {stdout, stderr} = await new Project(files).tooling(['script.js']);
    const shown = Object.entries(files).map(([name, text]) => (name === 'lib.js' ? '' : `// ${name}\n${text}\n`));
    assert.equal(stdout + stderr, '42\n', `seed ${random.seed}:\n${shown.join('')}${stdout}${stderr}`);
  }
});
