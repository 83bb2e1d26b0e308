import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertFailed, assertPrinted, NODE, Project, runScript} from '../../support/project.mjs';

/** One after another, these use every step. Each gives something that JSON can show. */
const CALLS = [
  `writeFile('a', 'héllo')`,
  `appendFile('a', Buffer.from(' world'))`,
  `readFile('a', 'latin1')`,
  `readFile('a', null)`,
  `readFile(Buffer.from('a'), {encoding: 'hex'})`,
  `exists('a')`,
  `exists('absent')`,
  `access('a')`,
  `access('absent')`,
  `copyFile('a', 'b')`,
  `copyFile('a', 'b', 1)`,
  `cp('tree', 'copy', {recursive: true})`,
  `rename('b', 'c')`,
  `link('c', 'hard')`,
  `symlink('../a', 'tree/soft')`,
  `readlink('tree/soft')`,
  `realpath('tree/soft') -> result.split('/').slice(-2)`,
  `lstat('tree/soft') -> result.isSymbolicLink()`,
  `lutimes('tree/soft', 5, 6)`,
  `lchown('tree/soft', process.getuid(), process.getgid())`,
  `chown('a', process.getuid(), process.getgid())`,
  `chmod('a', 0o640)`,
  `truncate('a', 6)`,
  `utimes('a', 1, 2)`,
  `stat('a') -> [result.size, result.mode, result.mtimeMs]`,
  `stat('a', {bigint: true}) -> typeof result.size`,
  `stat('absent')`,
  `statfs('.') -> result.bsize`,
  `mkdtemp('tmp-') -> (made = result).replace(/\\w{6}$/, '*')`,
  `rmdir(made)`,
  `opendir('copy') -> [result.readSync().name, result.closeSync()]`,
  `open('f', 'w+') -> typeof (fd = result)`,
  `write(fd, 'abc')`,
  `write(fd, Buffer.from('-def-'), 1, 3)`,
  `writev(fd, [Buffer.from('g'), Buffer.from('h')])`,
  `fsync(fd)`,
  `fdatasync(fd)`,
  `ftruncate(fd, 7)`,
  `fchmod(fd, 0o600)`,
  `fchown(fd, process.getuid(), process.getgid())`,
  `futimes(fd, 3, 4)`,
  `fstat(fd) -> [result.size, result.mode, result.mtimeMs]`,
  `read(fd, Buffer.alloc(4), 1, 2, 3)`,
  `read(fd, Buffer.alloc(4), {position: 1})`,
  `read(fd, {buffer: Buffer.alloc(2), position: 0})`,
  `read(fd) -> [result.bytesRead, result.buffer.length]`,
  `readv(fd, [Buffer.alloc(2), Buffer.alloc(2)], 0)`,
  `close(fd)`,
  `unlink('hard')`,
  `rmdir('tree')`,
  `rm('*')`,
  `rm('tree', {recursive: true})`,
  `readdir('.', {recursive: true}) -> result.sort()`,
  `readdir('.', {withFileTypes: true}) -> result.map((entry) => entry.isFile())`,
];

function statements(prefix = '') {
  const lines = CALLS.map((text) => {
    const [call, shown = 'result'] = text.split(' -> ');
    const report = (value) => `console.log(${JSON.stringify(call)}, JSON.stringify(${value}) ?? 'nothing')`;
    return `try { const result = ${prefix}${call}; ${report(`(${shown}) ?? undefined`)} } catch (error) { ${report('error.code')} }`;
  });
  return `let fd, made;\n${lines.join('\n')}`;
}

const NAMES = [...new Set(CALLS.map((call) => /\w+/.exec(call)[0]))];
const FILES = {'work/tree/leaf': 'leaf'};

const byNode = new Project(FILES).exec(
  [
    NODE,
    '-e',
    `${NAMES.map((name) => `const ${name} = util.promisify(fs.${name});`).join('')} (async () => {${statements('await ')}})()`,
  ],
  {cwd: 'work'},
);

const WAYS = {
  suspending: `cd('work'); ${statements()}`,
  blocking: `cd('work'); new (class { constructor() { ${statements()} } })();`,
  'suspending in a scope with its own cwd': `within({cwd: 'work'}, () => { ${statements()} });`,
  'blocking in a scope with its own cwd': `within({cwd: 'work'}, new (class { constructor() { ${statements()} } })());`,
};

for (const [way, source] of Object.entries(WAYS)) {
  test(`every node:fs step gives what util.promisify does, ${way}`, async () => {
    const run = await runScript(source, {files: FILES});
    const {stdout} = await byNode;
    assert.equal(stdout.trimEnd().split('\n').length, CALLS.length);
    assert.match(run.stderr, /^.*rm takes a path, not a pattern.*\n$/);
    assertPrinted({...run, stderr: ''}, stdout);
    assert.deepEqual(fs.readdirSync(run.project.dir).sort(), ['script.js', 'work']);
  });
}

test('the calls above leave out no callback function of Node 20', () => {
  const others = ['mkdir', 'lchmod', 'glob', 'mkdtempDisposable'];
  const all = Object.keys(fs).filter((name) => `${name}Sync` in fs && !others.includes(name));
  assert.deepEqual(NAMES.toSorted(), all.sort());
});

test('what only the Sync functions of Node accept works both ways', async () => {
  const run = await runScript(`
    function probe() {
      const fd = open('script.js');
      return [stat('absent', {throwIfNoEntry: false}), read(fd, Buffer.alloc(4), 0, 3).bytesRead];
    }
    echo(probe(), ({get blocking() { return probe(); }}).blocking);
  `);
  assertPrinted(run, '[ undefined, 3 ] [ undefined, 3 ]\n');
});

test('readFile gives text by default, and steps are callbacks of array methods', async () => {
  const run = await runScript(
    `echo(readFile('a'), readFile('a', {flag: 'r'}), ['a', 'b'].filter(exists).map(readFile));
    ['x/y', 'x/y', 'z'].forEach(mkdir);
    echo(stat('x/y').isDirectory(), mkdir('x'), path.basename(mkdir('p/q', {mode: 0o700})), stat('p/q').mode & 0o777);`,
    {files: {a: 'é'}},
  );
  assertPrinted(run, `é é [ 'é' ]\ntrue undefined p ${0o700}\n`);
});

test('a path in a scope is not folded before the system sees it', async () => {
  const run = await runScript(
    `symlink('../deep/er', 'work/link');
    within({cwd: 'work'}, echo(readFile('link/../file'), exists('file/'), exists(''), exists(mkdtemp(''))));`,
    {files: {'work/file': 'near', 'deep/file': 'far', 'deep/er/keep': ''}},
  );
  assertPrinted(run, 'far false false true\n');
});

test('habits from Node and from the shell get an error that says what to do', async () => {
  const run = await runScript(`
    for (const misuse of [() => readFile('a', () => {}), () => mkdir('-p', 'dir'), () => mkdir(''), () => cd('script.js')])
      try { misuse(); } catch (error) { echo(error.message); }
    readFile('absent');
  `);
  assert.match(
    run.stdout,
    /readFile is a step, and takes no callback.*\n.*one call makes one folder.*'dir'.*\n.*must be a path.*\n.*is not a folder/,
  );
  assertFailed(run, 1, /ENOENT.*absent/, /script\.js:4/);
  assert.equal(run.project.has('-p'), false);
});

test('cd moves the process at the top level, and only its scope in a branch', async () => {
  const run = await runScript(
    `const here = () => [pwd(), process.cwd(), sh.text('pwd')].map((folder) => path.basename(folder)).join();
    cd('a');
    echo(here(), path.basename(env.PWD), parallel(() => (cd('b'), here()), here), here());`,
    {files: {'a/b/keep': ''}},
  );
  assertPrinted(run, `a,a,a a [ 'b,a,b', 'a,a,a' ] a,a,a\n`);
});

test("a write to the run's own stdout or stderr is output like any other", async () => {
  const run = await runScript(`
    tee({file: 'log'});
    parallel({one() {
      writeFile('/dev/stdout', 'a\\n');
      appendFile('/dev/stderr', '620a', 'hex');
      echo(write(1, Buffer.from('-c\\n-'), 1, 2).bytesWritten);
      writev(1, [Buffer.from('d'), Buffer.from('\\n')]);
      writeJSON('/dev/stdout', 5);
    }});
  `);
  assert.deepEqual([run.stdout, run.stderr], ['[one] a\n[one] c\n[one] 2\n[one] d\n[one] 5\n', '[one] b\n']);
  assert.equal(run.project.read('log').replaceAll('[one] ', ''), 'a\nb\nc\n2\nd\n5\n');
});

test('readFile reads files of any size, refuses a folder, and waits for a pipe without blocking', async () => {
  const result = await runScript(`
    for (const size of [0, 1, 65536, 65537]) { writeFile('file', 'x'.repeat(size)); echo(readFile('file').length); }
    try { readFile('.'); } catch (error) { echo(error.code); }
    try { readFile('script.js', {signal: AbortSignal.abort()}); } catch (error) { echo(error.name); }
    sh('mkfifo pipe');
    echo(parallel(readFile('pipe'), () => { sleep(50); writeFile('pipe', 'met'); })[0]);`);
  assertPrinted(result, '0\n1\n65536\n65537\nEISDIR\nAbortError\nmet\n');
});

test('the filter of cp sees paths as the script has spelled them, in a scope too', async () => {
  const source = `within({cwd: 'in'}, cp('a', 'b', {recursive: true, filter: (from, to) => (echo(from, to), from !== 'a/no')}));
    echo(readdir('in/b'));`;
  assertPrinted(await runScript(source, {files: {'in/a/no': ''}}), 'a b\na/no b/no\n[]\n');
});

test('a copy to stdout is output, and is masked', async () => {
  const source = `secret('hunter2'); copyFile('file', '/dev/fd/1'); cp('file', '/dev/fd/1');`;
  assertPrinted(await runScript(source, {files: {file: 'hunter2\n'}}), '***\n***\n');
});
