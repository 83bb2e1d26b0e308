// node watch-probe.mjs tooling|node: prints the median time in ms from a change to the first work of the next run.
import {spawn} from 'node:child_process';
import {mkdirSync, mkdtempSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {createInterface} from 'node:readline';
import {setTimeout as sleep} from 'node:timers/promises';
import {median} from './measure.mjs';

const cwd = mkdtempSync('watched-');
for (let index = 0; index < 400; index++) {
  mkdirSync(join(cwd, `src/${index % 20}`), {recursive: true});
  writeFileSync(join(cwd, `src/${index % 20}/${index}.js`), `exports.value = ${index};\n`);
}
writeFileSync(join(cwd, 'tasks.js'), `task('build', {inputs: 'src/**'}, echo('began'));`);
writeFileSync(join(cwd, 'plain.cjs'), `require('./src/0/0.js'); console.log('began');`);

const ARGS = {
  tooling: [join(import.meta.dirname, '../dist/tooling.js'), 'build', '--watch'],
  node: ['--watch', 'plain.cjs'],
};
const watcher = spawn(process.execPath, ARGS[process.argv[2]], {cwd, stdio: ['ignore', 'pipe', 'ignore']});
const lines = createInterface({input: watcher.stdout})[Symbol.asyncIterator]();

async function nextRun() {
  for (let line; !line?.value.includes('began');)
    if ((line = await lines.next()).done) throw new Error('It has ended.');
}

const times = [];
await nextRun();
for (let change = 0; change < 7; change++) {
  await sleep(400);
  const began = performance.now();
  writeFileSync(join(cwd, 'src/0/0.js'), `exports.value = 'change ${change}';\n`);
  await nextRun();
  times.push(performance.now() - began);
}
watcher.kill();
console.log(median(times));
