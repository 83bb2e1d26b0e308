import assert from 'node:assert/strict';
import fs from 'node:fs';
import {test} from 'node:test';
import {appear, isAlive, projectWith} from '../../support/processes.mjs';
import {assertFailed, TOOLING} from '../../support/project.mjs';

/** Runs the script as `run` in a line of bash. */
function inShell(source, line) {
  const project = projectWith(source);
  const text = `PATH=node_modules/.bin:$PATH; run() { "\${command[@]}" script.js; echo $? >status; }; command=("$@"); ${line}`;
  return {project, ...project.start(['bash', '-c', text, 'bash', ...TOOLING])};
}

const ENDINGS = [
  ['', 0],
  ['exit(3)', 3],
  ['process.exit(4)', 4],
  ["sh('exit 5')", 5],
  ["throw new Error('late')", 1],
  ["timeout(1, sleep('1h'))", 124],
  ['await new Promise(() => {})', 13],
  ["process.kill(process.pid, 'SIGTERM'); sleep('1h')", 143],
];

for (const [ending, status] of ENDINGS) {
  test(`a slow reader and a tee file get everything at ${ending || 'the normal end'}`, async () => {
    const {project, ended} = inShell(
      `tee({file: 'copy', stdout: true});
      defer(echo('deferred'));
      parallel({output: 'group'}, async () => {
        writeFile('began', '');
        echo('e'.repeat(300000));
        sh('head -c 1500000 /dev/zero');
        process.stdout.write('no newline ');
        ${ending}
      });`,
      'run 2>/dev/null | { after began; sleep 0.3; cat >piped; }',
    );
    await ended;
    const expected = `${'e'.repeat(3e5)}\n${'\0'.repeat(15e5)}no newline deferred\n`;
    const found = [project.read('status'), project.read('piped') === expected, project.read('copy') === expected];
    assert.deepEqual(found, [`${status}\n`, true, true]);
  });
}

const WRITERS = {
  'echo between steps': "for (;;) { echo('y'); sleep(0); }",
  'echo in a loop with no step': "for (;;) echo('y');",
  'a command with the real descriptors': "sh('yes');",
  'a command whose error is caught': "for (;;) try { sh('yes'); } catch (error) { console.error(error); }",
  'a command that blocks': "new (class { constructor() { sh('yes'); } })();",
  'a branch': "parallel(sh('yes'), sleep('1h'));",
};
for (const [writer, source] of Object.entries(WRITERS)) {
  test(`${writer} stops quietly when the reader has gone`, async () => {
    const setUp = "sh.start('stay job'); sh('after job'); defer(writeFile('tidied', ''));";
    const {project, ended} = inShell(setUp + source, 'run | head -n 1');
    const {stdout, stderr} = await ended;
    assert.deepEqual([stdout, stderr, project.read('status')], ['y\n', '', '141\n']);
    assert.ok(project.has('tidied') && !isAlive(project, 'job'));
  });
}

test("a command's own broken pipe is a failure like any other", async () => {
  const {project, ended} = inShell("sh('yes | true', {strict: true});", 'run | cat');
  assert.match((await ended).stderr, /status 141/);
  assert.equal(project.read('status'), '141\n');
});

test('a reader that does not read holds the command back', async () => {
  const {project, ended} = inShell(
    "tee({file: '/dev/null'}); sh('touch began; head -c 30000000 /dev/zero; touch written');",
    'run | { after began; sleep 1; ls >listed; wc -c; }',
  );
  await appear(project, 'listed');
  assert.equal(Number((await ended).stdout), 3e7);
  assert.doesNotMatch(project.read('listed'), /written/);
});

test('output that cannot be written fails the run', {skip: !fs.existsSync('/dev/full')}, async () => {
  for (const [source, line, report] of [
    ["echo('lost'); sh('touch never');", 'run >/dev/full', /Cannot write to stdout: ENOSPC/],
    ["tee({file: '/dev/full'}); echo('shown'); sh('touch never');", 'run', /ENOSPC/],
  ]) {
    const {project, ended} = inShell(source, `${line}; exit $(cat status)`);
    assertFailed(await ended, 1, report);
    assert.ok(!project.has('never'));
  }
});
