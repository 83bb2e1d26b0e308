// Code that a release has compiled must run on every later runtime. Each folder beside fixtures/sources is named for
// a release, and holds what its `transform(source, {runtime: 'tooling-js/runtime', exit})` gave. Never remake one.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {test} from 'node:test';
import {lines, projectWith} from '../support/processes.mjs';
import {assertPrinted, NODE} from '../support/project.mjs';

const FIXTURES = path.join(import.meta.dirname, 'fixtures');
const fixture = (...names) => fs.readFileSync(path.join(FIXTURES, ...names), 'utf8');

for (const release of fs.readdirSync(FIXTURES).filter((name) => name !== 'sources')) {
  const library = {'node_modules/library/index.js': fixture(release, 'library.js')};
  const projectOf = (name) => projectWith(fixture(release, name), library).link();
  const node = (project, options) => project.exec([NODE, 'script.js'], options);

  test(`${release}: steps work in every kind of function`, async () => {
    assertPrinted(
      await node(projectOf('steps.js')),
      lines(
        'field A B3 later generated',
        "[ 'x', 'y' ] [ 'a', 'b' ]",
        'undefined C3',
        "3 [ '1', '2' ]",
        'CommandError 7 oops',
        'false p q r',
      ),
    );
  });

  test(`${release}: branches overlap, and cancellation and cleanup keep their order`, async () => {
    const {status, stdout} = await node(projectOf('flow.js'));
    const shown = lines("[ 'a', 'b' ] [ 1, 2 ] { one: '1' }", '3', 'finally', 'TimeoutError', 'inner', 'deferred');
    assert.deepEqual({status, stdout}, {status: 4, stdout: shown});
  });

  test(`${release}: tasks run, and run again when an input changes`, async () => {
    const project = projectOf('tasks.js');
    for (const text of ['one', 'two']) {
      const {status, stdout} = await node(project.write({'in.txt': text}), {env: {MODE: 'dev'}});
      assert.deepEqual({status, stdout}, {status: 0, stdout: `${text} dev\n`});
    }
  });

  test(`${release}: a task is not skipped past a change of a value that it names`, async () => {
    const project = projectOf('tasks.js').write({'in.txt': 'one'});
    for (const MODE of ['dev', 'prod']) assert.equal((await node(project, {env: {MODE}})).stdout, `one ${MODE}\n`);
  });

  test(`${release}: a script suspends through a package`, async () => {
    assertPrinted(await node(projectOf('importer.js')), "loaded [ 'a', 'b' ]\n");
  });

  test(`${release}: a script of today suspends through the package, and the package through the script`, async () => {
    const source = `import {callOn, eachOf, Meeting} from 'library';
      const meeting = new Meeting();
      const visit = (name) => meeting.join(name);
      echo(eachOf(['a', 'b'], {visit}));
      const own = {join: (name) => sh.text\`touch \${name}; after c d; echo \${name}\`};
      echo(parallel(callOn(own, 'c'), callOn(own, 'd')));`;
    const result = await projectWith(source, library).link().tooling(['script.js']);
    assertPrinted(result, lines("[ 'a', 'b' ]", "[ 'c', 'd' ]"));
  });
}
