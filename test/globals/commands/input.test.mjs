import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

const HEAD = `${FAILS} import {createReadStream} from 'node:fs'; import {PassThrough, Readable} from 'node:stream';`;

test('input is text, bytes, a stream or an async iterable', async () => {
  const result = await run(
    `${HEAD} async function* pieces() { yield 'gene'; yield Buffer.from('rated'); }
    const inputs = ['text', '', Uint8Array.of(104, 105), createReadStream('file'), Readable.from(['a', 'b']), pieces(), new Response('web').body];
    echo(inputs.map((input) => sh.text('cat', {input})).join());`,
    {files: {file: 'filed'}},
  );
  assertPrinted(result, 'text,,hi,filed,ab,generated,web\n');
});

test("without input a command reads the script's stdin, which can be given as input too", async () => {
  assertPrinted(
    await run("sh('read -r one; echo $one'); sh('cat', {input: process.stdin});", {input: '1\n2\n'}),
    '1\n2\n',
  );
});

test('input that a command does not read is closed', async () => {
  const result = await run(`${HEAD} const zeros = createReadStream('/dev/zero');
    sh('head -c 1 >/dev/null', {input: zeros});
    echo(zeros.destroyed);
    async function* endless() { try { for (;;) yield 'y\\n'.repeat(1000); } finally { echo('closed'); } }
    sh('head -n 1', {input: endless()});`);
  assertPrinted(result, lines('true', 'y', 'closed'));
});

test('input that breaks off stops the command before it sees an end', async () => {
  const result = await run(`${HEAD} async function* broken() { yield 'part'; throw new Error('broken'); }
    async function* numbers() { yield 1; }
    const dropped = new PassThrough();
    setTimeout(() => dropped.destroy(), 1);
    for (const input of [dropped, broken(), numbers(), () => createReadStream('missing')])
      echo(fails(() => sh('cat >/dev/null; touch ran', {input: typeof input === 'function' ? input() : input})).message.slice(0, 27));
    echo(exists('ran'));`);
  assertPrinted(
    result,
    lines('Premature close', 'broken', 'sh: each piece of the input', 'ENOENT: no such file or dir', 'false'),
  );
});

test('a second attempt does not pass on what the first has left of a stream', async () => {
  const result = await run(`${HEAD} const input = Readable.from(['data']);\nretry(2, sh('! grep -q data', {input}));`);
  assertFailed(result, 1, /has been read already/, /script\.js:3/);
});
