import assert from 'node:assert/strict';
import {randomBytes} from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {assertPrinted} from '../../support/project.mjs';
import {onEveryMachine, projectOn, runOn} from './machines.mjs';

const ODD_NAMES = [
  'a b',
  "it's",
  '"q"',
  '$HOME',
  '`id`',
  '-rf',
  '*',
  'back\\slash',
  'new\nline',
  'é日',
  '.hidden',
  '..x',
  'a:b',
];

/** What is in a folder: the mode of each entry, with the bytes of a file or the target of a link. */
function treeOf(folder) {
  const describe = (file, stats = fs.lstatSync(file)) => {
    if (stats.isSymbolicLink()) return `-> ${fs.readlinkSync(file)}`;
    return [(stats.mode & 0o7777).toString(8), stats.isFile() ? fs.readFileSync(file, 'latin1') : treeOf(file)];
  };
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [name, describe(path.join(folder, name))]));
}

const FAILURE = `function failure(transfer) { try { transfer(); } catch (error) { echo(error.message.replaceAll(pwd(), '')); } }`;

onEveryMachine((machine) => {
  test('files with odd names go there and back with their modes', async () => {
    const files = Object.fromEntries(ODD_NAMES.map((name) => [`here/${name}`, name]));
    const run = await runOn(
      machine(),
      `parallel.map(readdir('here'), (name) => {
        box.upload('here/' + name, name);
        box.download(name, 'back/' + name);
      }, {concurrency: 4});`,
      {files: {...files, 'here/empty': '', 'here/big': randomBytes(2 << 20), 'here/run': '#!/bin/sh\n'}},
    );
    assertPrinted(run, '');
    const [here, far, back] = ['here', 'far', 'back'].map((name) => treeOf(run.project.path(name)));
    assert.deepEqual(far, here);
    assert.deepEqual(back, here);
  });

  test('folders go there and back with odd names, links and empty folders', async () => {
    const files = Object.fromEntries(ODD_NAMES.map((name) => [`here/${name}/${name}`, name]));
    const run = await runOn(
      machine(),
      `mkdir('here/empty'); symlink('a b', 'here/link'); symlink('nowhere', 'here/dangling'); chmod('here', 0o700);
      // The second time, all of it is there already.
      for (const slash of ['/', '']) {
        box.upload('here', "-new/it's $x" + slash);
        box.download("-new/it's $x", 'new/back' + slash);
      }
      echo(['far/-new/it\\'s $x', 'new/back'].map((folder) => (stat(folder).mode & 0o777).toString(8)).join());`,
      {files: {...files, 'here/run': '#!/bin/sh\n', [`here/${'long'.repeat(50)}`]: ''}},
    );
    assertPrinted(run, '700,700\n');
    const here = treeOf(run.project.path('here'));
    assert.deepEqual(treeOf(run.project.path("far/-new/it's $x")), here);
    assert.deepEqual(treeOf(run.project.path('new/back')), here);
  });

  test('a folder that is there keeps its mode and its other files', async () => {
    const run = await runOn(
      machine(),
      `chmod('here', 0o700); chmod('far/site', 0o775); chmod('back', 0o711);
      box.upload('here', 'site');
      box.download('site', 'back');
      echo(['far/site', 'back'].map((folder) => (stat(folder).mode & 0o777).toString(8)).join());
      sh('find back -type f | sort | xargs grep .');`,
      {files: {'here/in/both': 'new', 'far/site/in/both': 'old', 'far/site/in/far': 'kept', 'back/in/own': 'kept'}},
    );
    assertPrinted(run, '775,711\nback/in/both:new\nback/in/far:kept\nback/in/own:kept\n');
  });

  test('a folder with a read-only one inside goes there and back, and no set-user-ID bit comes here', async () => {
    const run = await runOn(
      machine(),
      `mkdir('here/closed'); chmod('here/closed', 0o555);
      defer(sh('chmod -R u+w .'));
      for (const round of [1, 2]) box.upload('here', '.');
      box('chmod u+w closed; mv file closed; chmod 4755 closed/file; chmod 555 closed');
      box.download('.', 'back');
      echo(readdir('back').join(), readFile('back/closed/file'), stat('back/closed/file').mode & 0o4000);`,
      {files: {'here/file': 'inside'}},
    );
    assertPrinted(run, 'closed inside 0\n');
  });

  test('a file goes into a folder, through a link, and to the far home, also where code blocks', async () => {
    const {home} = await machine();
    const run = await runOn(
      machine(),
      `symlink('real', 'far/link'); symlink('real', 'link');
      box.upload('note', '.'); box.upload('note', 'made/'); box.upload('note', 'link');
      new (class { constructor() { box.upload('note', '~/at home'); box.download('~/at home', 'link'); } })();
      within({cwd: 'inner'}, () => { box.download('note', '.'); box.download('note', 'made/'); });
      echo(['far/note', 'far/made/note', 'far/real', 'real', 'inner/note', 'inner/made/note'].map((file) => readFile(file)).join(''));`,
      {files: {note: 'n', real: 'old', 'far/real': 'old', 'inner/.keep': ''}},
    );
    assertPrinted(run, 'nnnnnn\n');
    assert.equal(fs.readFileSync(path.join(home, 'at home'), 'utf8'), 'n');
  });

  test('a transfer that cannot be made names both ends and the cause, and changes nothing', async () => {
    const far = await machine();
    const project = projectOn(
      far,
      `${FAILURE}
      sh('mkfifo pipe far/pipe');
      failure(() => box.upload('missing', 'old'));
      failure(() => box.download('missing', 'old'));
      failure(() => box.upload('pipe', 'old'));
      failure(() => box.download('pipe', 'old'));
      failure(() => box.upload('old', 'pipe'));
      failure(() => box.download('old', 'pipe'));
      failure(() => box.upload('folder', 'old'));
      failure(() => box.download('folder', 'old'));
      failure(() => box.download('folder', 'folder'));
      failure(() => box.upload('old', 'old\\0er'));
      failure(() => box.download('old', 'old/below'));
      failure(() => box.upload('old', 'old/below'));
      failure(() => box.upload('folder', 'folder'));
      sh('rm pipe far/pipe');`,
      {old: 'here', 'far/old': 'there', 'folder/clash/file': 'here', 'far/folder/clash': 'there'},
    );
    const before = treeOf(project.dir);
    const {stdout, stderr} = await project.tooling(['script.js'], {env: far.env});
    const expected = [
      /^Cannot upload missing to box:old: there is no such file or folder here/,
      /^Cannot download box:missing to old: there is no such file or folder there/,
      /^Cannot upload pipe to box:old: it is neither a file nor a folder/,
      /^Cannot download box:pipe to old: it is neither a file nor a folder/,
      /^Cannot upload old to box:pipe: \/far\/pipe is not a file/,
      /^Cannot download box:old to pipe: \/pipe is not a file/,
      /^Cannot upload folder to box:old: \/far\/old is not a folder/,
      /^Cannot download box:folder to old: \/old is not a folder/,
      /^Cannot download box:folder to folder: \/folder\/clash is a folder/,
      /^Cannot upload old to .*null character/,
      /^Cannot download box:old to old\/below: E[A-Z]+/,
      /^Cannot upload old to box:old\/below: mkdir/,
      /^Cannot upload folder to box:folder: mv/,
    ];
    const lines = stdout.trimEnd().split('\n');
    assert.equal(lines.length, expected.length, stdout + stderr);
    lines.forEach((line, index) => assert.match(line, expected[index]));
    assert.deepEqual(treeOf(project.dir), before);
  });
});
