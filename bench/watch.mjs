import {join} from 'node:path';

const probe = (who) => ({
  argv: [process.execPath, join(import.meta.dirname, 'watch-probe.mjs'), who],
  reportsTime: true,
});

export const WATCH_WORKLOADS = [
  {
    name: '--watch, from a change among 400 inputs to its run',
    baseline: 'node --watch',
    most: 1,
    mostMilliseconds: 200,
    rounds: 3,
    contenders: () => ({tooling: probe('tooling'), 'node --watch': probe('node')}),
  },
];
