import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertFailed, Project, runScript} from '../../support/project.mjs';
import {snapshotOf} from '../../support/snapshot.mjs';

const DRY = {flags: ['--dry-run']};

/** Each of these changes the folder in a real run, which the second test proves. */
const CHANGES = [
  `writeFile('a', 'new')`,
  `appendFile(Buffer.from('a'), Buffer.from('more'))`,
  `writeJSON('a', {})`,
  `copyFile('a', 'new')`,
  `cp('dir', 'new', {recursive: true})`,
  `rename('a', 'new')`,
  `link('a', 'new')`,
  `symlink('a', 'new')`,
  `mkdir('new/deep')`,
  `mkdtemp('new-')`,
  `rm('dir', {recursive: true})`,
  `rmdir('empty')`,
  `unlink('a')`,
  `truncate('a', 1)`,
  `chmod('a', 0o600)`,
  `chown('a', process.getuid(), process.getgid())`,
  `lchown('a', process.getuid(), process.getgid())`,
  `utimes('a', 1, 1)`,
  `lutimes('a', 1, 1)`,
  `close(open('a', 'w'))`,
  `close(open('new', require('node:fs').constants.O_CREAT))`,
  `readFile('new', {flag: 'a+'})`,
  `write(descriptor(), 'x')`,
  `writev(descriptor(), [Buffer.from('x')])`,
  `writeFile(descriptor(), 'x')`,
  `ftruncate(descriptor(), 1)`,
  `fchmod(descriptor(), 0o600)`,
  `fchown(descriptor(), process.getuid(), process.getgid())`,
  `futimes(descriptor(), 1, 1)`,
  `tee({file: 'a'}).stop()`,
  `tee({file: 'logs/new', append: true}).stop()`,
  `sh('touch new')`,
  'sh`touch ${"new file"}`',
  `sh(['touch', 'new'])`,
  `sh.text('touch new')`,
  `sh.lines('touch new')`,
  `sh.json('touch new; echo 1')`,
  `sh.ok('touch new')`,
  `sh.with({quiet: true})('touch new', {complex: true})`,
  `sh.start('touch new').wait()`,
  `sh('cat', {readOnly: true, input: sh.start('touch new')})`,
  `shell.chmod(600, 'a')`,
  `shell.cp('-r', 'dir', 'new')`,
  `shell.ln('-s', 'a', 'new')`,
  `shell.mkdir('-p', 'new/deep')`,
  `shell.mv('a', 'new')`,
  `shell.rm('-rf', ['dir', 'a'])`,
  `shell.touch('new')`,
  `shell.sed('-i', /one/, 'two', 'a')`,
  `shell.sed({'-i': true}, /one/, 'two', 'a')`,
  `shell.uniq('a', 'new')`,
  `shell.uniq('-c', '[ab]')`,
  `shell.cat('a').to('new')`,
  `shell.ls().sort().toEnd('a')`,
  `new shell.ShellString('x').to('new')`,
  `shell.exec('touch new')`,
  `shell.cmd('touch', 'new')`,
  `shell.cat('a').exec('cat >new')`,
  `shell.cat('a').cmd('touch', 'new')`,
];

/** A job cannot be waited for where only blocking is possible. */
const blocking = (code) => (code.includes('sh.start') ? code : `({get blocking() { ${code}; }}).blocking`);

/** Change n is made in the folder `work/n`: once suspending in a scope, and once blocking at the top level. */
function projectOfChanges() {
  const folders = CHANGES.flatMap((_, index) => [`work/${index}`, `work/${index}-blocking`]);
  const files = folders.flatMap((folder) => ['a', 'b', 'dir/c'].map((name) => [`${folder}/${name}`, 'one\none\n']));
  const lines = CHANGES.map(
    (change, index) => `within({cwd: 'work/${index}'}, void ${change});
      cd('work/${index}-blocking'); ${blocking(change)}; cd(__dirname);`,
  );
  const project = new Project({
    ...Object.fromEntries(files),
    'script.js': `const descriptor = () => require('node:fs').openSync(pwd() + '/a', 'r+');\n${lines.join('\n')}`,
    'prepare.js': `${JSON.stringify(folders)}.forEach((folder) => mkdir(folder + '/empty'));`,
  });
  return project.tooling(['prepare.js']).then(() => ({project, folders}));
}

test('a dry run prints every change, and makes none', async () => {
  const {project, folders} = await projectOfChanges();
  const before = snapshotOf(project.dir);
  const {status, stderr} = await project.tooling(['--dry-run', 'script.js']);
  assert.equal(status, 0, stderr);
  assert.deepEqual(snapshotOf(project.dir), before);
  const [notice, ...shown] = stderr.trimEnd().split('\n');
  assert.match(notice, /node:fs or child_process is outside the dry run/);
  assert.equal(shown.filter((line) => line.startsWith('[dry run] ')).length, folders.length);
});

test('each of those steps does change its folder in a real run', async () => {
  const {project, folders} = await projectOfChanges();
  const snapshots = () => folders.map((folder) => snapshotOf(project.path(folder)));
  const before = snapshots();
  const {status, stderr} = await project.tooling(['script.js']);
  assert.equal(status, 0, stderr);
  snapshots().forEach((after, index) => assert.notDeepEqual(after, before[index], CHANGES[index >> 1]));
});

test('the lines say what would happen, and hold no content', async () => {
  const {stderr} = await runScript(
    `writeFile('my file', 'héllo'); chmod('a', 0o755); rename('a\\nb', 'c'); shell.touch({'-c': true}, ['a', 'b']); sh('one\\ntwo');`,
    DRY,
  );
  assert.deepEqual(stderr.replaceAll('[dry run] ', '').split('\n').slice(1, -1), [
    'writeFile "my file" (6 bytes)',
    'chmod a 755',
    'rename a\\nb c',
    'shell.touch -c true a b',
    'one',
    '  │ two',
  ]);
});

test('reads and readOnly commands run, and the others give empty success', async () => {
  const {stdout} = await runScript(
    `const job = sh.start('server'); job.waitFor(/ready/); job.kill();
    echo(JSON.stringify([
      readFile('a'), readFile(open('a')), glob('a'), shell.cat('a').sed(/x/, 'y').uniq().trim(), sh.text('cat a', {readOnly: true}),
      sh('false'), sh.lines('false'), sh.json('false'), sh.ok('false'), sh('false', {complex: true}).code,
      write(open('b', 'w'), Buffer.from('abcd'), 1, 2).bytesWritten,
    ]));`,
    {...DRY, files: {a: 'x'}},
  );
  assert.deepEqual(JSON.parse(stdout), ['x', 'x', ['a'], 'y', 'x', '', [], {}, true, 0, 2]);
});

test('a script can go on in a folder that was not really made', async () => {
  const run = await runScript(
    `mkdir('out'); cd('out'); writeFile('a', ask('Text?')); sh('make'); echo(path.basename(pwd())); cd('..');
    shell.mkdir('new'); shell.cd('new'); shell.echo('text').to('b'); shell.cd('..');
    within({cwd: 'later'}, sh('make'));
    echo(pwd() === __dirname);`,
    {...DRY, input: 'typed\n'},
  );
  assert.deepEqual([run.status, run.stdout], [0, 'out\ntext\ntrue\n'], run.stderr);
});

test('a failure says that the dry run may be its cause', async () => {
  assertFailed(
    await runScript(`writeFile('made', ''); readFile('made');`, DRY),
    1,
    /a real run may not have it[^]*ENOENT/,
  );
});

test('a file that was only pretended can be synced', async () => {
  const {status, project} = await runScript(
    `const file = open('new', 'w'); write(file, 'x'); fsync(file); close(file);`,
    {flags: ['--dry-run']},
  );
  assert.deepEqual([status, project.has('new')], [0, false]);
});

test('each place that reads the result of a pretended command gets one warning', async () => {
  const source = `sh('unread'); sh.ok('unread'); sh.start('job');
    for (const _ of [1, 2]) if (sh.ok('test -e missing')) echo('taken');
    echo(sh.text('echo real', {readOnly: true}));
    const made = sh('make'); echo(made.length);`;
  const {stderr} = await runScript(source, DRY);
  assert.deepEqual(stderr.match(/(?<=^Warning: )script\.js:\d+(?=.*readOnly)/gm), ['script.js:2', 'script.js:4']);
});

test('a result that goes into Promise.all is read only if that of Promise.all is', async () => {
  const source = `await Promise.all([sh('a'), sh('b')]);
    await Promise.all(['c', 'd'].map((name) => sh(name)));
    echo(await Promise.all([sh('e')]));
    echo(await Promise.all(['f'].map((name) => sh(name))));`;
  const {stderr} = await runScript(source, DRY);
  assert.deepEqual(stderr.match(/(?<=^Warning: )script\.js:\d+(?=.*readOnly)/gm), ['script.js:3', 'script.js:4']);
});
