import {test} from 'node:test';
import {assertFailed, assertPrinted, runScript} from '../../support/project.mjs';

test('a step is a promise before .then, .catch and .finally, and only when they are called', async () => {
  const run = await runScript(
    `const run = sh.text;
    const promises = [run('echo a').then((text) => text + '!'), sh('exit 3').catch(({code}) => code), exists('.').finally(() => {})];
    echo(promises.every((promise) => promise instanceof Promise), await Promise.all(promises));
    class Later { text = sh.text('echo field').then((text) => text); }
    echo(await new Later().text, readJSON('schema.json').then);`,
    {files: {'schema.json': '{"if": 1, "then": 2}'}},
  );
  assertPrinted(run, "true [ 'a!', 3, true ]\nfield 2\n");
});

test('under Promise.all, a step that is not the whole result gives its value', async () => {
  const run = await runScript(`
    const helper = (word) => sh.text\`echo \${word}\`;
    echo(await Promise.all([helper('a'), sh.text('echo b') + '!', ...['c'].map((word) => sh.text\`echo \${word}\`.length)]));
    echo(await Promise.all(['gone'].map((file) => { try { return readFile(file); } catch { return 'caught'; } })));
    writeFile('file', 'kept');
    echo(await Promise.all(['file'].map((file) => { try { return sh.text\`sleep 0.1; cat \${file}\`; } finally { rm(file); } })));`);
  assertPrinted(run, "[ 'a', 'b!', 1 ]\n[ 'caught' ]\n[ 'kept' ]\n");
});

test('a promise that a helper returns stays a promise, and a call with nothing to wait for costs no turn', async () => {
  const run = await runScript(`
    const promised = () => (sleep(1), Promise.resolve('value'));
    const maybe = (waits) => waits && sleep(1);
    echo(promised() instanceof Promise, [1].map(promised)[0] instanceof Promise);
    queueMicrotask(() => echo('second'));
    maybe(false);
    echo('first');`);
  assertPrinted(run, 'true true\nfirst\nsecond\n');
});

test('in an async function a step is an await', async () => {
  const run = await runScript(`
    async function main() { echo('before'); sleep(1); echo('after'); }
    main();
    echo('caller');`);
  assertPrinted(run, 'before\ncaller\nafter\n');
});

test('a failed promise of a step is reported at its place', async () => {
  assertFailed(await runScript(`\nsh('exit 6').then(() => echo('never'));`), 6, /script\.js:2:1/);
});

test('a .map among the elements of Promise.all gives values, not promises', async () => {
  assertPrinted(
    await runScript(`echo(await Promise.all([['script.js', 'missing'].map(exists)]));`),
    '[ [ true, false ] ]\n',
  );
});
