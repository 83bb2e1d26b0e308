import {test} from 'node:test';
import {assertPrinted, runScript} from '../../support/project.mjs';

const lock = (handler) => `
  let tail = Promise.resolve();
  function locked(work) { const turn = tail.then(work); tail = turn.catch(${handler}); return turn; }
  try { timeout(50, locked(async () => sh('sleep 100'))); } catch {}
  await locked(async () => sh('echo unlocked'));`;

test('a lock passes its turn on through an empty handler, whether or not the compiler sees it', async () => {
  const files = {'node_modules/noop.js': 'module.exports = function () {};'};
  for (const handler of ['() => { /* Nothing. */ }', 'ignore', "require('noop')"]) {
    assertPrinted(await runScript(`const ignore = () => undefined; ${lock(handler)}`, {files}), 'unlocked\n');
  }
});

test('a handler whose text only ends like an empty one is passed', async () => {
  const run = await runScript(`
    async function main() { sh('true'); exit(0); }
    main().catch((error) => process.exit(7) ?? {});`);
  assertPrinted(run, '');
});
