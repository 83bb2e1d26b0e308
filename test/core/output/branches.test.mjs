import assert from 'node:assert/strict';
import {test} from 'node:test';
import {lines, run} from '../../support/processes.mjs';
import {assertPrinted} from '../../support/project.mjs';

test("the script's words and its commands' come in the order of the script", async () => {
  const result = await run(`for (let round = 0; round < 3; round++) {
      echo('a'); sh('echo b'); process.stdout.write('c\\n'); const kept = sh('echo d'); parallel(sh('echo e'));
    }`);
  assertPrinted(result, lines(...'abcde').repeat(3));
});

test('labels nest, mark both streams and jobs, and stay out of results', async () => {
  const result = await run(`const {outer} = parallel({outer: () => {
      console.error('warned');
      sh.start('echo job').wait();
      return parallel({'in\\nner': sh('printf "one\\\\n\\\\ntwo"')});
    }});
    echo(Object.values(outer));`);
  const inner = ['one', '', 'two'].map((line) => `[outer] [in\\nner] ${line}`);
  assert.equal(result.stdout, lines('[outer] job', ...inner, "[ 'one\\n\\ntwo' ]"));
  assert.equal(result.stderr, '[outer] warned\n');
});

test('lines never mix, however they are cut', async () => {
  const writer = `const line = Buffer.from(process.argv[2].repeat(3000) + '\\n'), all = Buffer.concat(Array(40).fill(line));
    (function write(at) { if (at < all.length) process.stdout.write(all.subarray(at, at + 7001), () => setTimeout(write, 1, at + 7001)); })(0);`;
  const {stdout} = await run("parallel.map(['é', '€', '😀'], (letter) => sh`node writer.cjs ${letter}`);", {
    files: {'writer.cjs': writer},
  });
  const expected = ['é', '€', '😀'].flatMap((letter) => Array(40).fill(letter.repeat(3000)));
  assert.ok(stdout.trimEnd().split('\n').sort().join() === expected.join());
});

test('a last line without its newline is kept apart from the next branch', async () => {
  assertPrinted(await run("parallel({concurrency: 1}, sh('printf a'), sh('printf b'));"), 'a\nb');
});

test('a group is shown whole when it ends, also when it is cancelled', async () => {
  const result = await run(`function slow() { echo('first'); sh('echo second; stay pid'); }
    try { parallel({output: 'group'}, {slow: slow(), quick: sh('echo 1; after pid; echo 2; false')}); } catch {}`);
  assert.ok(
    [0, 1].some((order) => {
      const groups = [lines('[quick] 1', '[quick] 2'), lines('[slow] first', '[slow] second')];
      return result.stdout === groups[order] + groups[1 - order];
    }),
    result.stdout,
  );
});

test('a labelled line that is redrawn leaves its last state, and other bytes are left alone', async () => {
  const text = '1\r2\r\ndos\r\n\x1b[2K\x1b[1G3\x1b[2K\x1b[1G$&4\nkept\r\x1b[0m\n5\r6';
  const result = await run(`const text = ${JSON.stringify(text)};
    parallel({$1: process.stdout.write(text)});
    parallel({$1: [...text].forEach((character) => process.stdout.write(character))});
    parallel(process.stdout.write(text));`);
  const labelled = ['2\r', 'dos\r', '$&4', 'kept\x1b[0m', '6'].map((line) => `[$1] ${line}`);
  assertPrinted(result, lines(...labelled, ...labelled) + text);
});

test('lines of any length get one label each', async () => {
  const sizes = [0, 8190, 8191, 8192, 1, 16383, 16384, 16385, 8191, 70000, 3, 5 << 20];
  const result = await run(`const text = ${JSON.stringify(sizes)}.map((size) => 'x'.repeat(size) + '\\n').join('');
    writeFile('text', text); parallel({a: process.stdout.write(text)}); parallel({a: sh('cat text')});`);
  assert.ok(result.stdout === lines(...sizes.map((size) => `[a] ${'x'.repeat(size)}`)).repeat(2));
});

test('a destination of tee may keep the lines that it is given', async () => {
  const result = await run(`const kept = []; tee({stream: {write: (bytes) => kept.push(bytes)}});
    parallel(() => { for (const part of ['a', 'b\\n', 'c', 'd\\n']) process.stdout.write(part); });
    echo(JSON.stringify(kept.join('')));`);
  assertPrinted(result, lines('ab', 'cd', '"ab\\ncd\\n"'));
});
