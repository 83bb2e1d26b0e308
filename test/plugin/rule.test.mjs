// The rule: a script gives the same results as if every step were an ordinary synchronous function.
// SEED picks other programs, and PROGRAMS says how many a test runs.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {DEFERRED, randomProgram, scriptOf} from '../support/programs.mjs';
import {NODE, Project} from '../support/project.mjs';
import {seeded} from '../support/random.mjs';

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

async function compare({mayBlock, start = '', run = CALL}) {
  const programs = Array.from({length: COUNT}, () => randomProgram(random, mayBlock));
  const project = new Project({
    data: 'text',
    list: '[1, 2]',
    'script.js': start + scriptOf(programs, run),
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
