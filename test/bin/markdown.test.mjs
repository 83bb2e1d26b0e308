import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {SAVED_AS} from '../support/encodings.mjs';
import {assertFailed, assertPrinted, Project} from '../support/project.mjs';

/** `'''` stands for a fence. */
const fenced = (text) => text.replaceAll("'''", '```');
const run = (text, save = SAVED_AS.plain) =>
  new Project({'notes.md': save(fenced(text))}).tooling(['notes.md', 'word']);

test('js, ts and sh blocks run in order, in one scope', async () => {
  const text = `# Title
'''js
const name = argv[0]
env.NAME = name // no semicolon
'''
~~~bash title="x"
echo "\${NAME}" \`echo é\` 'a\\nb' \\
  continued
~~~
'''sh
'''
'''TypeScript
import {sep} from 'node:path';
[name as string].forEach((each) => echo(each, sep));
'''`;
  for (const save of [SAVED_AS.plain, SAVED_AS.utf16le])
    assertPrinted(await run(text, save), 'word é a\\nb continued\nword /\n');
});

test('blocks in lists run without their margin, and what is only shown does not run', async () => {
  const text = `
1. First

   '''sh
   cat <<EOF
     in a list
   EOF
   '''

- '''js
  echo('on the marker');
  '''

Text with '''js echo('inline')''' in it.

    '''js
    echo('indented');
    '''

<!--
'''js
echo('comment');
'''
-->

\`'''markdown
'''js
echo('example');
'''
\`'''

'''
echo('no language');
'''

'''json
{"echo": 1}
'''
`;
  assertPrinted(await run(text), '  in a list\non the marker\n');
});

test('a failure has the line of the Markdown file, and ends the run', async () => {
  const failed = await run(`Text\n\n'''sh\n(exit 4)\necho never\n'''\n\n'''js\necho('never')\n'''`);
  assertFailed(failed, 4, /notes\.md:4/, /> +4 │ \(exit 4\)/);
  assert.equal(failed.stdout, '');
  assertFailed(await run(`'''sh\ntrue\ntrue\n'''\n\n'''js\n  null.a\n'''`), 1, /notes\.md:7/);
});

test('a block that is never closed, a syntax error and a file without blocks run nothing', async () => {
  const first = `'''sh\necho ran\n'''\n`;
  const cases = [
    [`${first}'''js\necho(1)`, 1, /notes\.md:4: This block is never closed/],
    [`${first}'''js\nconst = 1\n'''`, 1, /notes\.md:5/],
    ['# Only text', 2, /has no js, ts or sh block/],
  ];
  for (const [text, status, pattern] of cases) {
    const result = await run(text);
    assertFailed(result, status, pattern);
    assert.equal(result.stdout, '');
  }
});

test('a shell block that ends in cd or export hands on its folder and variables', async () => {
  const project = new Project({
    'a b/.keep': '',
    'tmp/.keep': '',
    'notes.md': fenced(`
'''js
const cd = 1, env = 2;
'''
'''sh
export EARLY="it's" NODE_OPTIONS='--require absent'; LOCAL=no; unset GONE
cat <<EOF
don't
EOF
cd "a b" # there
export LINES="$(echo one)
two"
'''
'''sh
echo "\${PWD##*/}|$EARLY|$LOCAL|$GONE|$NODE_OPTIONS|$LINES"
'''
'''sh
mkdir inner && cd inner || exit 1
'''
'''js
echo(path.basename(pwd()), process.env.EARLY);
'''`),
  });
  const result = await project.tooling(['notes.md'], {env: {GONE: 'here', TMPDIR: project.path('tmp')}});
  assertPrinted(result, "don't\na b|it's|||--require absent|one\ntwo\ninner it's\n");
  assert.deepEqual(fs.readdirSync(project.path('tmp')), ['.keep']);
});

test('a block that uses its own cd or export keeps them to itself', async () => {
  const blocks = [
    'cd / && true',
    'cd /\nexport A=1\ntrue',
    'cd /; (true; cd /)',
    "cd /; : '\ncd /'",
    'cd /; cd / | cat',
  ];
  const page = blocks.map((block) => `'''sh\n${block}\n'''\n`).join('');
  assertPrinted(await run(`${page}'''sh\nls; echo "[$A]"\n'''`), 'notes.md\n[]\n');
});

test('a cd that fails ends the run, and the report shows the block as it is written', async () => {
  const failed = await run(`'''sh\ncd absent\n'''\n'''sh\necho never\n'''`);
  assertFailed(failed, 1, /notes\.md:2/, /cd absent/);
  assert.doesNotMatch(failed.stdout + failed.stderr, /never\n\n|^never|tooling_status/m);
});
