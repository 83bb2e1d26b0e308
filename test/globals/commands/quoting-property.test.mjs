// Seeded properties of templates, against the real shell. SEED picks other cases, and ROUNDS makes more of them.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {runScript} from '../../support/project.mjs';
import {seeded} from '../../support/random.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 1);
const {seed, below, pick} = seeded();
const several = (most, make) => Array.from({length: below(most + 1)}, make).join('');

/** Runs each text as a template whose values stand at each §. Gives its stdout in hex, or `null` if it was refused. */
async function runTemplates(cases, options = {}) {
  const {stdout, stderr, status} = await runScript(
    `const run = sh.with({complex: true, quiet: true, input: '', encoding: 'buffer', ...${JSON.stringify(options)}});
    const outcomes = readJSON('cases.json').map(({text, value}) => {
      const raw = text.split('§');
      let hex = null;
      try {
        hex = run(Object.assign([...raw], {raw}), ...raw.slice(1).map(() => value)).stdout.toString('hex');
      } catch (error) {
        if (!/cannot be quoted safely/.test(error.message)) throw error;
      }
      const ran = exists('ran');
      if (ran) rm('ran');
      return {hex, ran};
    });
    echo(JSON.stringify(outcomes));`,
    {files: {'cases.json': JSON.stringify(cases), 'a-file-for-globs': ''}},
  );
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout).map((outcome, index) => ({...cases[index], ...outcome}));
}

const AWKWARD = [
  ...'\'"`\\$!#&|;<>(){}[]*?~=%-+,.:/ \t\n\r\x01\x7f\x1b\x85\xa0é€😀',
  ...['$(:>ran)', '`:>ran`', '$HOME', '${x}', "'\\''", '\\\n', '\nEND\n', '{a,b}', '..', 'x=', '-n', 'if', '7', 'word'],
];
const anyString = () => several(7, () => (below(5) > 0 ? pick(AWKWARD) : String.fromCodePoint(1 + below(0x2ff))));

/** Words that must come to the value, or to what the function makes of it. */
const WORDS = [
  ['§'],
  ['"§"'],
  ["'§'"],
  ['a§z', (v) => `a${v}z`],
  ['"a §z"', (v) => `a ${v}z`],
  ["'a$§\"'", (v) => `a$${v}"`],
  ['§§', (v) => v + v],
  ['"$empty§"'],
  ['$empty§'],
  ['"$empty\\\n§"'],
  ['"${empty}§"'],
  ['"\'§\'"', (v) => `'${v}'`],
  ['\'"§"\'', (v) => `"${v}"`],
  ['\\\\§', (v) => `\\${v}`],
  ['"\\"§"', (v) => `"${v}`],
  ['a#§', (v) => `a#${v}`],
  ['"$((1 << 2))§"', (v) => `4${v}`],
  ['"$(printf %s. §)"', (v) => `${v}.`],
  ['"$(printf %s. "§")"', (v) => `${v}.`],
  ['"$(printf %s "$(printf %s. \'§\')")"', (v) => `${v}.`],
];

/** Commands that print the word W. */
const COMMANDS = [
  'printf %s W',
  'x=W; printf %s "$x"',
  'export x=W; printf %s "$x"',
  '(printf %s W) | cat',
  'f() { printf %s "$1"; }; f W',
  'for x in W; do printf %s "$x"; done',
  'case W in W) printf %s W;; esac',
  "# it's a comment\nprintf %s W",
  ': <<END\nit\'s "text\nEND\nprintf %s W',
  "printf %s W <<-'END'\n\t$(\n\tEND",
  'printf %s \\\n  W 2>&1',
];
const BASH_COMMANDS = ['cat <(printf %s W)', 'list=(W); printf %s "${list[0]}"', '[[ W == W ]] && printf %s W'];

for (const [shell, commands, count] of [
  ['bash', [...COMMANDS, ...BASH_COMMANDS], 600],
  ['sh', COMMANDS, 200],
]) {
  test(`any string arrives byte for byte in ${shell} (seed ${seed})`, async () => {
    const cases = Array.from({length: count * ROUNDS}, (_, index) => {
      const [word, expect = (value) => value] = WORDS[index % WORDS.length];
      const value = anyString();
      return {text: pick(commands).replaceAll('W', () => word), value, expected: expect(value)};
    });
    const outcomes = await runTemplates(cases, {shell, env: {empty: ''}});
    const wrong = outcomes.filter(({hex, ran, expected}) => ran || hex !== Buffer.from(expected).toString('hex'));
    assert.deepEqual(wrong, []);
  });
}

/** Each makes the file `ran` if a shell reads it as code. Split into words, it does nothing. */
const ESCAPES = [
  'x[$(:>ran)]',
  'x`:>ran`',
  'x;:>ran;#',
  'x\n:>ran\n',
  'x\nEND\n:>ran\n',
  "x';:>ran;'",
  'x";:>ran;"',
  "x\\';:>ran;#",
  'x);:>ran;(:',
  'x};:>ran;{ :',
];
const EVERY_ESCAPE = ESCAPES.join(' ');

const HOSTILE = [
  'cat <<END\n§\nEND',
  "cat <<'END'\n§\nEND",
  'cat <<-END\n\t§\n\tEND',
  'cat <<A <<END\nA\n§\nEND',
  'cat <<END\nx\\\nEND\n§\nEND',
  'cat <<END $(:\nEND\n)\n§\nEND',
  'cat <<END <(:\nEND\n)\n§\nEND',
  'cat <<END; list=(\nEND\n)\n§\nEND',
  'echo $(cat <<END\nEND)\n"\nEND\n§"',
  'cat <<§\nx',
  'cat <<END\n$(:\nEND\n)\n§\nEND',
  'cat <<END\nEN\\\nD\n§\nEND',
  'echo `echo §`',
  'echo "`echo "§"`"',
  'echo $((§))',
  'echo $(("§"))',
  'echo $[§]',
  '((§))',
  'for ((i = §; 0; )); do :; done',
  'echo ${x:-§}',
  'echo "${x:-§}"',
  'echo "${x:-\'§\'}"',
  'echo ${PWD:§}',
  'echo ${x[§]}',
  'echo ${x[}§]}',
  'x=(; §)',
  'x=((x)) §',
  "((x <<END))\n'§'",
  'x[§]=1',
  'x[\n§]=1',
  'x[1 + §]+=1',
  'true; 2>file y=1 x[§]=1',
  'if true; then x[§]=1; fi',
  'declare x[§]=1',
  'x=([§]=1)',
  'x=([ § ]=1)',
  'x=([\n§]=1)',
  'x=(1); unset x[§]',
  ': {x[§]}>file',
  "echo $'§'",
  "echo $'\\'' §",
  'echo $§',
  'echo \\§',
  'echo "\\§"',
  'echo >&§',
  'echo 1>& "§"',
  ': # §',
  ':;#§',
  "cat <(:)#'\n§'",
  "echo $(case x in x) :;; esac)#'\n§'",
  "[[ x =~ (#'\n§') ]]",
  "[[ x =~ ( #'\n§') ]]",
  "[[ x == @(a|#'\n§') ]]",
  "((:) #'\n); echo ')) §'",
  'case x in §) :;; esac',
  'case x in (a|§) :;; esac',
  'echo "$(case x in x) echo §;; esac)"',
  'echo "$(case x in x) echo "§";; esac)"',
  'echo {a,§}',
  'echo ~§',
  '§',
  '§ x',
  'echo $\\\n(( § ))',
  '(\\\n( § ))',
];

const NOISE = [
  ...'\'"`\\$#(){}[]<;|& \n',
  ' #',
  '\\\n',
  '<<END',
  '\nEND\n',
  '$(',
  '((',
  '))',
  '${',
  "$'",
  'x',
  '=',
  ' ',
];
const SURROUNDS = [
  ...['"…"', "'…'", '`…`', '$(…)', '$(: …)', '<(…)', '(…)', '{ …; }', '$((…))', '((…))', '$[…]', '${x:-…}', '${x#…}'],
  ...["$'…'", '$"…"', ': …', 'echo …', 'x=…', 'y=(…)', 'y[…]=1', '… #…\n…', '…;…', '…\n…', '……', '… …', ': <<<…'],
  ...[': <<END …\n…\nEND\n…', ": <<'END'\n…\nEND\n…", 'case … in …) …;; esac', '[[ x =~ … ]]', '[[ x == @(…) ]]'],
];

function anyText(depth) {
  if (depth === 0 || below(6) === 0) return pick(['§', '§', 'x', ':', pick(NOISE), pick(NOISE) + pick(NOISE)]);
  return pick(SURROUNDS).replaceAll('…', () => anyText(depth - 1));
}

for (const shell of ['bash', 'sh']) {
  test(`${shell} runs no value in a place that is known to be hard (seed ${seed})`, async () => {
    const cases = HOSTILE.flatMap((text) => [...ESCAPES, anyString()].map((value) => ({text, value})));
    const outcomes = await runTemplates(cases, {shell});
    assert.deepEqual([...new Set(outcomes.filter(({ran}) => ran).map(({text}) => text))], []);
  });

  test(`${shell} runs no value in random text (seed ${seed})`, async () => {
    const texts = Array.from({length: 1500 * ROUNDS}, () => anyText(1 + below(3))).filter((text) => text.includes('§'));
    const cases = texts.map((text) => ({text, value: below(2) ? EVERY_ESCAPE : pick(ESCAPES)}));
    const outcomes = await runTemplates(cases, {shell});
    assert.ok(outcomes.filter(({hex}) => hex !== null).length > texts.length / 5, 'too few texts reached the shell');
    assert.deepEqual(
      outcomes.filter(({ran}) => ran),
      [],
    );
  });
}

test(`any text is filled in or refused with its place, and never breaks the scanner (seed ${seed})`, async () => {
  const pieces = [...NOISE, '§', '§', '<<-END', '\n  END', '\n\tEND\n', 'case x in', '[[', ']]', '<(', 'x[', '\t'];
  const texts = Array.from({length: 6000 * ROUNDS}, () => several(25, () => pick(pieces)));
  const {stdout, stderr} = await runScript(
    `sh.use(({text}) => ({stdout: text}));
    for (const text of readJSON('texts.json')) {
      const raw = text.split('§');
      try {
        const filled = sh(Object.assign([...raw], {raw}), ...raw.slice(1).map(() => 'VALUE'));
        if (filled.split('VALUE').length !== raw.length) echo('lost', JSON.stringify(text));
      } catch (error) {
        if (!/HERE[^]*cannot be quoted safely/.test(error.message)) echo(error.message, JSON.stringify(text));
      }
    }
    echo('done');`,
    {files: {'texts.json': JSON.stringify(texts)}},
  );
  assert.equal(stdout + stderr, 'done\n');
});
