// Where Node's `Sync` functions and its others part ways, in one version or another.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {assertPrinted, Project, runScript} from '../../support/project.mjs';

const FILES = ['file', 'other', 'dir/a', 'dir/sub/b', 'é🔑/ü', 'full/a'];
const LINKS = {lfile: 'file', ldir: 'dir', gone: 'nothing', 'dir/la': 'a', 'dir/le': '../é🔑', 'full/la': 'a'};

const CALLS = [
  `cp('dir', 'dir/sub/in', {recursive: true})`,
  `cp('dir', 'new', {recursive: true, dereference: true})`,
  `cp('dir', 'full', {recursive: true, verbatimSymlinks: true})`,
  `cp('dir', 'full', {recursive: true, force: false, errorOnExist: true})`,
  `cp('dir', 'new', {recursive: true, filter: (from) => !from.endsWith('sub')})`,
  `cp('é🔑', 'new/é', {recursive: true})`,
  `cp('dir', 'new')`,
  `cp('file', 'lfile')`,
  `cp('ldir', 'new')`,
  `cp('lfile', 'gone')`,
  `cp('lfile', 'other', {dereference: true})`,
  `cp('gone', 'new')`,
  `cp('gone', 'gone')`,
  `cp(new URL('file://' + pwd() + '/file'), 'new')`,
  `cp('file', 'new', {mode: 'x'})`,
  `cp('file')`,
  `rm('gone')`,
  `rm('gone', {force: true})`,
  `rm('dir')`,
  `rm('absent')`,
  `rm(Buffer.from('é🔑'), {recursive: true})`,
  `rm('ldir', {recursive: true})`,
  `rm('file/', {recursive: true, force: true})`,
  `stat('file/x', {throwIfNoEntry: false})`,
  `lstat('file/x', {throwIfNoEntry: false})`,
  `writeFile('new', '', {signal: AbortSignal.abort()})`,
];

function listing(folder, name = '.') {
  const path = `${folder}/${name}`;
  const stats = fs.lstatSync(path);
  if (stats.isSymbolicLink()) return [`${name} -> ${fs.readlinkSync(path).replace(folder, '')}`];
  if (stats.isFile()) return [`${name}: ${fs.readFileSync(path)}`];
  return [name, ...fs.readdirSync(path).flatMap((inner) => listing(folder, `${name}/${inner}`))];
}

async function outcomes(wrap) {
  const project = new Project();
  CALLS.forEach((_, index) => {
    project.write(Object.fromEntries(FILES.map((name) => [`${index}/${name}`, name])));
    for (const [name, target] of Object.entries(LINKS)) fs.symlinkSync(target, project.path(`${index}/${name}`));
  });
  const lines = CALLS.map(
    (call, index) => `cd(__dirname + '/${index}');
      try { echo(${wrap(call)}); } catch (error) { echo(error.name, error.name === 'AbortError' || error.code); }`,
  );
  const {stdout, stderr} = await project.write({'script.js': lines.join('\n')}).tooling(['script.js']);
  assert.equal(stderr, '');
  return CALLS.map((call, index) => [call, stdout.split('\n')[index], listing(project.path(String(index)))]);
}

test('a blocking file step does what the suspending one does', async () => {
  const suspending = await outcomes((call) => call);
  assert.equal(suspending[0][1], 'SystemError ERR_FS_CP_EINVAL');
  assert.deepEqual(await outcomes((call) => `({get blocking() { return ${call}; }}).blocking`), suspending);
});

test('the filter of a blocking cp can run steps and fail, and cannot be async', async () => {
  const run = await runScript(
    `const copy = (filter) => ({get blocking() { cp('a', 'b', {recursive: true, filter}); }}).blocking;
    copy((from) => sh.ok\`test \${from} != a/no\`);
    echo(readdir('b'));
    for (const filter of [() => { throw new RangeError('mine'); }, async () => true])
      try { copy(filter); } catch (error) { echo(error.name, error.message.slice(0, 21)); }`,
    {files: {'a/no': '', 'a/yes': ''}},
  );
  assertPrinted(run, "[ 'yes' ]\nRangeError mine\nError An async filter of cp\n");
});
