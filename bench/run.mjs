// npm run bench [word]: runs the workloads whose names hold the word, and fails if one misses its target.
import {execSync} from 'node:child_process';
import {existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync} from 'node:fs';
import {cpus, tmpdir} from 'node:os';
import {join} from 'node:path';
import {dataWorkloadsIn} from './data.mjs';
import {measure, median, pairedRatio} from './measure.mjs';
import {ordinaryCode} from './ordinary-code.mjs';
import {requestWorkloadsIn} from './requests.mjs';
import {taskWorkloadsIn} from './tasks.mjs';
import {terminalWorkloadsIn} from './terminal.mjs';
import {WATCH_WORKLOADS} from './watch.mjs';
import {workloadsIn} from './workloads.mjs';

const PEERS = join(import.meta.dirname, 'peers');

const {dependencies} = JSON.parse(readFileSync(join(PEERS, 'package.json'), 'utf8'));
if (!Object.keys(dependencies).every((name) => existsSync(join(PEERS, 'node_modules', name)))) {
  execSync('npm install --prefix . --ignore-scripts --no-package-lock --no-audit --no-fund', {
    cwd: PEERS,
    stdio: ['ignore', 2, 2],
  });
}

const folder = mkdtempSync(join(tmpdir(), 'tooling-bench-'));
const atEnd = (action) => process.on('exit', action);
atEnd(() => rmSync(folder, {recursive: true, force: true}));
symlinkSync(join(PEERS, 'node_modules'), join(folder, 'node_modules'));

/** The first contender is the one that is judged. */
function missesOf(
  {baseline, most, unit = 'ms', mostMilliseconds = Infinity, mostMegabytes = Infinity, mostGrowth = Infinity},
  results,
) {
  const [own] = Object.values(results);
  return [
    pairedRatio(own, results[baseline]) > most && `more than ${most} x ${baseline}`,
    median(own.times) > mostMilliseconds && `more than ${mostMilliseconds} ${unit}`,
    own.megabytes > mostMegabytes && `more than ${mostMegabytes} MB`,
    own.megabytes > mostGrowth * results[baseline].megabytes && `more than ${mostGrowth} x the memory`,
  ].filter(Boolean);
}

const [word = ''] = process.argv.slice(2);
console.log(`Node ${process.versions.node}, ${process.platform}, ${cpus().length} cores`);
for (const workload of [
  ...workloadsIn(folder),
  ...ordinaryCode(folder),
  ...dataWorkloadsIn(folder),
  ...requestWorkloadsIn(folder),
  ...taskWorkloadsIn(folder),
  ...terminalWorkloadsIn(folder),
  ...WATCH_WORKLOADS,
].filter(({name}) => name.includes(word))) {
  const {name, baseline, most, rounds, lacks, unit = 'ms'} = workload;
  console.log(`\n${name} (${lacks ? `skipped: it needs ${lacks}` : `${rounds} rounds`})`);
  if (lacks) continue;
  const results = measure(await workload.contenders(atEnd), rounds, folder);
  for (const [contender, result] of Object.entries(results)) {
    const figures = [
      `${median(result.times).toFixed(0)} ${unit}`,
      `${pairedRatio(result, results[baseline]).toFixed(2)} x`,
    ];
    const memory = result.megabytes ? `${result.megabytes.toFixed(0)} MB` : 'no /usr/bin/time';
    console.log(`  ${contender.padEnd(14)}${[...figures, memory].map((figure) => figure.padStart(10)).join('')}`);
  }
  const misses = missesOf(workload, results);
  console.log(misses.length > 0 ? `  MISSED: ${misses.join(', ')}` : `  met: at most ${most} x ${baseline}`);
  if (misses.length > 0) process.exitCode = 1;
}
