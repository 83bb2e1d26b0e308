import {test} from 'node:test';
import {assertFailed, runScript} from '../../support/project.mjs';

const ENDS = [
  ['a failed command', `sh('exit 42')`, 42, /exit 42/],
  ['a command that a signal ended', `sh('kill -TERM $$')`, 143, /SIGTERM/],
  ['a timeout', `timeout(1, sleep('1h'))`, 124, /Timed out/],
  ['an error with a code of its own', `throw Object.assign(new Error('own'), {code: 7})`, 1, /Error: own/],
  ['a thrown value that is no error', 'throw null', 1, /Uncaught null/],
  ['a failure in a timer', `setTimeout(() => sh('exit 8'))`, 8, /script\.js:1:18/],
  ['a failure in a main() that nobody awaits', `async function main() { sh('exit 9'); } main();`, 9, /script\.js:1:25/],
];

for (const [name, source, status, pattern] of ENDS) {
  test(`${name} ends the run with status ${status}`, async () =>
    assertFailed(await runScript(source), status, pattern));
}
