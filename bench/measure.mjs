// Runs the contenders of a workload in turn, so that a slow moment of the machine hits them all.
import {spawnSync} from 'node:child_process';
import {existsSync, readFileSync} from 'node:fs';
import {join} from 'node:path';

// This one makes every start of Node read a file of certificates.
const {NODE_EXTRA_CA_CERTS: _, NODE_OPTIONS: __, ...CLEAN_ENV} = process.env;

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function runOnce({argv, before, reportsTime}, folder, prefix = []) {
  before?.();
  const [file, ...args] = [...prefix, ...argv];
  const env = {...CLEAN_ENV, TOOLING_CACHE_DIR: join(folder, 'cache')};
  const began = performance.now();
  const {status, stdout, stderr} = spawnSync(file, args, {
    cwd: folder,
    env,
    stdio: ['ignore', reportsTime ? 'pipe' : 'ignore', 'pipe'],
  });
  if (status !== 0) throw new Error(`${argv.join(' ')} ended with status ${status}:\n${stderr}`);
  return reportsTime ? Number(stdout) : performance.now() - began;
}

/** The largest process of the run, as the kernel counts it. It has a run of its own, which is also the warm-up. */
function peakMegabytes(contender, folder) {
  if (!existsSync('/usr/bin/time')) return undefined;
  const report = join(folder, 'peak');
  const flags = process.platform === 'darwin' ? ['-l'] : ['-f', '%M'];
  runOnce(contender, folder, ['/usr/bin/time', '-o', report, ...flags]);
  const text = readFileSync(report, 'utf8');
  return process.platform === 'darwin' ? /(\d+) +maximum resident/.exec(text)[1] / 2 ** 20 : Number(text) / 1024;
}

/** Gives the times of each round and the peak memory, by contender. */
export function measure(contenders, rounds, folder) {
  const entries = Object.entries(contenders);
  const results = {};
  for (const [name, contender] of entries) {
    runOnce(contender, folder);
    results[name] = {times: [], megabytes: peakMegabytes(contender, folder)};
  }
  for (let round = 0; round < rounds; round++) {
    for (const [name, contender] of round % 2 ? entries.toReversed() : entries)
      results[name].times.push(runOnce(contender, folder));
  }
  return results;
}

export function pairedRatio({times}, baseline) {
  return median(times.map((time, round) => time / baseline.times[round]));
}
