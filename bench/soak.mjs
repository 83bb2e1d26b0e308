// node bench/soak.mjs [count]: runs many commands with random timeouts and cancellations in one script, and fails if
// they leave a process, a descriptor or memory behind. It needs Linux. SEED picks other choices.
import {spawnSync} from 'node:child_process';
import {mkdtempSync, readdirSync, readFileSync, rmSync} from 'node:fs';
import {tmpdir} from 'node:os';
import {basename, join} from 'node:path';

const MOST_HEAP_GROWTH_MB = 3;
const MOST_RESIDENT_GROWTH_MB = 40;
const ROUNDS = 10;

const count = Number(process.argv[2] ?? 10_000);
if (!Number.isInteger(count) || count < 100 || process.platform !== 'linux') {
  console.error('Usage, on Linux: node bench/soak.mjs [count], where count is 100 or more.');
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), 'tooling-soak-'));
// Every process of the run inherits this, so they are found without the product's help.
const tag = basename(folder);
const script = [join(import.meta.dirname, '../dist/tooling.js'), join(import.meta.dirname, 'soak-script.js')];
const began = performance.now();
const {status, stdout} = spawnSync(process.execPath, ['--expose-gc', ...script, count, ROUNDS], {
  env: {...process.env, SOAK_RUN: tag, TMPDIR: folder},
  stdio: ['ignore', 'pipe', 'inherit'],
  encoding: 'utf8',
});
const seconds = (performance.now() - began) / 1000;

function survivors() {
  return readdirSync('/proc').filter((pid) => {
    try {
      return readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`SOAK_RUN=${tag}\0`);
    } catch {
      return false;
    }
  });
}

// The guard ends just after the runner.
for (let tries = 0; tries < 20 && survivors().length > 0; tries++) await new Promise((done) => setTimeout(done, 100));
const [processesAtEnd, filesAtEnd] = [survivors().length, readdirSync(folder).length];
rmSync(folder, {recursive: true});
if (status !== 0) {
  console.error(`The script ended with status ${status}.`);
  process.exit(1);
}

const {samples, outcomes} = JSON.parse(stdout);
console.table(samples);
console.log(`${count} commands in ${seconds.toFixed(0)} s on Node ${process.versions.node}:`, outcomes);

// The first rounds load code, start the worker and size the heap.
const [warm, last] = [samples[2], samples.at(-1)];
const figures = [
  ['Most processes left after a round', Math.max(...samples.map(({processes}) => processes)), 0],
  ['Processes left after the run', processesAtEnd, 0],
  ['Temporary files left', filesAtEnd, 0],
  ['Descriptors gained', last.descriptors - warm.descriptors, 0],
  ['Heap gained (MB)', last.heapMB - warm.heapMB, MOST_HEAP_GROWTH_MB],
  ['Resident memory gained (MB)', last.residentMB - warm.residentMB, MOST_RESIDENT_GROWTH_MB],
];
for (const [name, value, most] of figures) {
  console.log(`${value > most ? 'FAIL' : 'ok  '} ${name}: ${Number(value.toFixed(1))} (at most ${most})`);
}
process.exitCode = figures.some(([, value, most]) => value > most) ? 1 : 0;
