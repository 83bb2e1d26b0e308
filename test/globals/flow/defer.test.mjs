import assert from 'node:assert/strict';
import {test} from 'node:test';
import {lines, run} from '../../support/processes.mjs';
import {assertFailed, assertPrinted} from '../../support/project.mjs';

test('it belongs to the nearest branch, attempt or within, not to a function or a timeout', async () => {
  const result = await run(`const later = (name) => defer(echo(name));
    later('script');
    timeout('1h', later('timeout'));
    parallel(later('branch'));
    retry(later('attempt'));
    within({}, () => { later('first'); later('second'); });
    echo('end');`);
  assertPrinted(result, lines('branch', 'attempt', 'second', 'first', 'end', 'timeout', 'script'));
});

test('it can run steps, await and defer again, in the place where it was written', async () => {
  const result = await run(
    `within({cwd: 'sub', env: {A: 'a'}}, () => {
      defer(async () => { await null; defer(echo('nested')); parallel(retry(sh('echo $A; ls'))); });
      setTimeout(() => defer(echo('from a timer that outlived its scope')), 300);
    });`,
    {files: {'sub/file': ''}},
  );
  assert.equal(result.stdout.replace('from a timer that outlived its scope\n', ''), lines('a', 'file', 'nested'));
  assert.match(result.stdout, /outlived/);
});

test('a failure in cleanup fails a scope that had passed, and the rest still runs', async () => {
  const result = await run(
    "within({}, () => { defer(echo('rest')); defer(sh('exit 5')); defer(sh('exit 4')); }); echo('never');",
  );
  assertFailed(result, 4, /status 4/, /Cleanup failed too:\n.*status 5/);
  assert.equal(result.stdout, 'rest\n');
});

test('when the body and its cleanup both fail, both are reported and the body decides', async () => {
  const body = "defer(sh('exit 4')); sh('exit 3');";
  for (const source of [body, `within({}, () => { ${body} });`])
    assertFailed(await run(source), 3, /status 3/, /Cleanup failed too:\n.*status 4/);
});

test('cleanup that fails spoils a clean end', async () => {
  for (const end of ['', 'exit(0);', 'process.exit(0);'])
    assertFailed(await run(`defer(sh('exit 4')); ${end}`), 4, /status 4/);
});

test('cancellation does not reach cleanup, but its own timeout does', async () => {
  const result = await run(`function branch() {
      defer(() => { sh('touch tidying; after failed; sleep 0.1; echo tidied'); try { timeout(10, sleep('1h')); } catch (error) { echo(error.name); } });
    }
    try { parallel(branch(), sh('after tidying; touch failed; false')); } catch { echo('failed'); }`);
  assertPrinted(result, lines('tidied', 'TimeoutError', 'failed'));
});

test('exit in cleanup ends that cleanup, through parallel too', async () => {
  const {status, stdout} = await run(`defer(echo('outer'));
    within({}, defer(() => { parallel(sleep('1h'), exit(7)); echo('never'); }));`);
  assert.deepEqual([status, stdout], [7, 'outer\n']);
});
