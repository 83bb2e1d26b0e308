import {test} from 'node:test';
import {assertPrinted} from '../../support/project.mjs';
import {dockerMachine, runOn, STAND_IN} from './machines.mjs';

test('output and status are right when a client passes them on a byte at a time', STAND_IN, async () => {
  const machine = dockerMachine('whole');
  machine.folder.write({
    'client/docker': `#!${process.execPath}
const {spawnSync} = require('node:child_process');
const {writeSync} = require('node:fs');
const {output} = spawnSync('whole', process.argv.slice(2), {stdio: ['inherit', 'pipe', 'pipe']});
for (const descriptor of [1, 2]) {
  for (const byte of Buffer.from('before\\x1e' + output[descriptor] + 'after')) {
    writeSync(descriptor, Buffer.of(byte));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
}
process.exit(99);`,
  });
  const run = await runOn(
    machine,
    String.raw`const {code, stdout, stderr} = box("printf '\\036\\036é\\n\\036'; printf '\\036x' >&2; exit 123", {complex: true, quiet: true});
    echo(JSON.stringify([code, stdout, stderr]));`,
  );
  assertPrinted(run, `${JSON.stringify([123, '\x1e\x1eé\n\x1e', '\x1ex'])}\n`);
});
