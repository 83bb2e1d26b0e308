import {test} from 'node:test';
import {FAILS, lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted, Project} from '../../support/project.mjs';

const files = {'a/b/file': 'deep'};

test('its directory nests, follows callbacks, and never moves the process', async () => {
  const result = await run(
    `const top = pwd();
    within({cwd: 'a'}, async () => {
      echo(within({cwd: 'b'}, readFile('file')), sh.text('ls'));
      cd('b');
      await new Promise((done) => setTimeout(() => done(echo(sh.text('ls'), process.cwd() === top))));
    });
    within({}, cd('a'));
    echo(pwd() === top);`,
    {files},
  );
  assertPrinted(result, lines('deep b', 'file true', 'true'));
});

test('given env it has its own copy, and otherwise shares process.env', async () => {
  const result = await run(
    `within({env: {A: 1, GONE: undefined}}, () => {
      env.B = 2;
      within({env: {A: 'inner'}}, sh('echo $A $B \${GONE-gone}'));
      echo([env.A, env.B, process.env.A], within({}, env.A));
    });
    echo(env.B, env.GONE, within({cwd: 'a'}, env === process.env), parallel(env === process.env));`,
    {files, env: {GONE: 'here'}},
  );
  assertPrinted(result, lines('inner 2 gone', "[ '1', '2', undefined ] 1", 'undefined here true [ true ]'));
});

test('scopes that run side by side do not see each other', async () => {
  const result =
    await run(`const work = (who) => within({env: {who}}, () => { sh\`touch \${who}; after x y\`; return env.who + sh.text('echo $who'); });
    echo(parallel.map(['x', 'y'], work));`);
  assertPrinted(result, "[ 'xx', 'yy' ]\n");
});

test('its other options are defaults for its commands', async () => {
  const result = await run(`${FAILS} within({quiet: true, strict: true}, () => {
      sh('echo hidden');
      sh('echo shown', {quiet: false});
      echo(sh.ok('false | true'), fails(() => within({timeout: 10}, sh('echo hidden; sleep 100'))).name);
    });
    sh('echo after');`);
  assertPrinted(result, lines('shown', 'false TimeoutError', 'after'));
});

test('a missing folder is named before the body runs', async () => {
  assertFailed(await run("within({cwd: 'nowhere'}, sh('exit 9'));"), 1, /within: the cwd does not exist: .*nowhere/);
});

test("cd refuses the shell's - and ~ in a dry run too, unless a folder has that name", async () => {
  const dryRun = (code) => new Project().tooling(['--dry-run', '-e', code]);
  assertFailed(await dryRun(`cd('-')`), 1, /only in a shell\. Use within/);
  assertFailed(await dryRun(`cd('~/src')`), 1, /only in a shell\. Use os\.homedir/);
  assertPrinted(await new Project({'-/file': 'in'}).tooling(['-e', `cd('-'); echo(readFile('file'))`]), 'in\n');
});
