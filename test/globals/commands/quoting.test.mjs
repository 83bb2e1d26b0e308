import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

const files = {'node_modules/.bin/show': '#!/bin/sh\nfor word; do printf "<%s>" "$word"; done; echo', 'one.md': ''};

test('each kind of value becomes the words that it stands for', async () => {
  const run = await runScript(
    [
      "sh`show ${12} ${3n} ${true} ${''} ${Buffer.from('é')} ${new URL('file:///a%20b')} ${new URL('http://h/?a&b')}`;",
      "sh`show ${[]} ${['a b', ['', 'c']]} ${[]}`;",
      "sh`show -${['a', 'b']}- \"${['c', 'd']}\" ${[]}x`;",
      "sh`show ${'*.md'} ${'one'}.* ${'{a,b}'} ${'~'} ${'#'} {${1}..${3}} $((${2} * ${'21'}))`;",
      "sh`show ${sh.raw('*.md')} ${[sh.raw('$((1 + 1))'), '$x']} ${sh.raw('\"')}${'$y'}${sh.raw('\"')}`;",
      "sh`show pkg[${'a b'}] \"$(echo case ${'c d'})\"; list[${1}]=${'e f'}; show \"\\${list[1]}\" 2>&${1}`;",
    ].join('\n'),
    {files},
  );
  assertPrinted(
    run,
    [
      '<12><3><true><><é></a b><http://h/?a&b>',
      '<a b><><c>',
      '<-a><b-><c><d><x>',
      '<*.md><one.md><{a,b}><~><#><1><2><3><42>',
      '<one.md><2><$x><$y>',
      '<pkg[a b]><case c d>',
      '<e f>\n',
    ].join('\n'),
  );
});

test('backslashes are left to the shell, but for those that JavaScript needs', async () => {
  const run = await runScript("sh`show 'a\\nb' c\\ d \\\\ \\`echo e\\` \\${unset:-f} '\\u \\x'`;", {files});
  assertPrinted(run, '<a\\nb><c d><\\><e><f><\\u \\x>\n');
});

test('a value is never a keyword, an assignment or a descriptor', async () => {
  const run = await runScript(
    "sh.quiet = true; echo(sh.ok`${'time'} -p nothing-of-this-name`, sh.ok`${'A=1'}`, sh.ok`${'!'} false`, sh.text`echo ${2}>out; cat out`);",
  );
  assertPrinted(run, 'false false false 2\n');
});

test('a value without a text is refused before anything runs', async () => {
  const run = await runScript(
    `const values = [undefined, null, NaN, {}, Promise.resolve(), () => {}, Symbol(), new Map(), ['a', undefined], 'a\\0', Buffer.of(255)];
    for (const value of values) {
      try { sh\`touch ran \${value}\`; } catch (error) { echo(error.name, error.message); }
    }`,
  );
  const lines = run.stdout.trimEnd().split('\n');
  assert.equal(lines.length, 11);
  for (const line of lines) assert.match(line, /^TypeError sh: the value in `touch ran \$\{HERE\}` (is|holds) /);
  assert.match(lines[4], /Await it first/);
  assert.ok(!run.project.has('ran'));
});

test('a refusal names the place, the cause and the way out', async () => {
  const cases = [
    ["sh`echo \\`cat ${'a'}\\``", /between backticks.*Use \$\(…\)/],
    ["sh`cat <<E\n${'a'}\nE`", /in a here-document.*env or input/],
    ["sh`echo >${['a', 'b']}`", /a list of 2, where the shell takes one word/],
    ["sh.with({shell: 'python3'})`print(${'a'})`", /cannot be quoted for python3/],
  ];
  for (const [source, message] of cases) assertFailed(await runScript(source), 1, message, /script\.js:1/);
});

test('an integer that may have been rounded is refused in each form, and a bigint is not', async () => {
  const run = await runScript(
    `for (const call of [() => sh\`show \${2 ** 53}\`, () => sh\`show "\${[1, -1e21]}"\`, () => sh(['show', 2 ** 60])])
      try { call(); } catch (error) { echo(/past 2\\^53.*bigint/.test(error.message)); }
    sh\`show \${2 ** 53 - 1} \${2n ** 64n} \${0.5}\`;`,
    {files},
  );
  assertPrinted(run, 'true\ntrue\ntrue\n<9007199254740991><18446744073709551616><0.5>\n');
});

test('a here-document loses the indentation of its end marker', async () => {
  const cases = [
    ["\n  cat <<END\n  a\n    b\n\n c\n  END\n  echo ${'after it'}\n", 'a\n  b\n\nc\nafter it\n'],
    ["\n\tcat <<'A' - <<-B\n\tx\n\tA\n\ty\n\tB\n\techo z", 'y\nz\n'],
    ['\n  cat <<-END\n  a\n  END\n  cat <<END\n  b\n  END', 'a\nb\n'],
    ['\n  cat <<END\n  a\n  END\n  cat <<END\n  b\nEND', 'a\n  b\n'],
    // These were right as they stood.
    ['cat <<END\n  a\n  END\nEND', '  a\n  END\n'],
    ['cat <<END\n  cat <<END\n  END\n  cat <<END\n  END\nEND', '  cat <<END\n  END\n  cat <<END\n  END\n'],
  ];
  const source = cases.map(([text]) => `sh\`${text.replace(' - <<-B', ' <<-B')}\`;`).join('\n');
  assertPrinted(await runScript(source), cases.map(([, shown]) => shown).join(''));
});

test('a long list reaches a pipe, a block and another shell, which see no arguments of their own', async () => {
  const run = await runScript(`const names = Array.from({length: 9000}, (_, i) => \`it's 😀 number \${i}\`);
    for (const shell of ['bash', 'sh']) {
      const listed = sh.with({shell}).lines\`printf '%s\\n' \${names} "$#" | cat\`;
      echo(listed.pop(), String(listed) === String(names), sh.with({shell}).ok\`: \${names}\nfalse\ntrue\`);
    }`);
  assertPrinted(run, '0 true false\n0 true false\n');
});

test('inside "$(…)" each brace and double quote of a value follows a backslash, as bash 3.2 needs', async () => {
  const run = await runScript(`sh.x = true; sh\`echo "$(printf %s \${'"{a,b}'})" \${'{a,b}'}\`;`);
  assertPrinted(run, `echo "$(printf %s ''\\"''\\{'a,b}')" '{a,b}'\n"{a,b} {a,b}\n`);
});

test('sh.quote gives the words that a template would, and refuses what has none', async () => {
  const source = `sh('show ' + ["it's $x", ['a b', '', ['*', 1]], [], '~', [sh.raw('*.md')]].map(sh.quote).join(' '));
    sh(sh.quote(['A=1', 'show']), {complex: true, quiet: true}).code === 127 && sh.quote(undefined);`;
  const run = await runScript(source, {files});
  assertFailed(run, 1, /sh\.quote: the value is undefined/);
  assert.equal(run.stdout, "<it's $x><a b><><*><1><~><one.md>\n");
});
