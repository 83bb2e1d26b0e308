// The workloads of the live view. They run on a pseudo-terminal, through util-linux's script(1).
import {spawnSync} from 'node:child_process';
import {writeFileSync} from 'node:fs';
import {join} from 'node:path';

const TOOLING = `'${process.execPath}' '${join(import.meta.dirname, '../dist/tooling.js')}'`;
const LINES = `yes ${'x'.repeat(99)} | head -c`;

export function terminalWorkloadsIn(folder) {
  const lacks = spawnSync('script', ['--version']).status !== 0 && "util-linux's script";
  // Logging the input keeps it from logging the output.
  const onTerminal = (command) => [
    ...['env', '-u', 'CI', '-u', 'GITHUB_ACTIONS', 'TERM=xterm', 'script', '-qe', '--log-in', 'typed', '-c'],
    `stty cols 120 rows 40; ${command}`,
  ];
  function script(name, source) {
    writeFileSync(join(folder, name), source);
    return onTerminal(`${TOOLING} ${name}`);
  }
  /** Each frame turns wrapping off once. */
  const COUNT_FRAMES = `began=$(date +%s%N); frames=$("$@" | grep -aoF '[?7l' | wc -l)
    [ $frames -gt 0 ] && echo $((frames * 1000000000 / ($(date +%s%N) - began) + 1))`;

  return [
    {
      name: '1 GB through a labelled branch on a terminal',
      baseline: 'sed',
      most: 1.5,
      mostMegabytes: 100,
      rounds: 1,
      lacks,
      contenders: () => ({
        tooling: {argv: script('labelled.js', `parallel({one: sh('${LINES} 1000000000')});`)},
        sed: {argv: onTerminal(`${LINES} 1000000000 | sed 's/^/[one] /' | cat`)},
      }),
    },
    {
      name: 'Redraws of the live view, under 8 busy branches at a time',
      baseline: 'tooling',
      most: 1,
      unit: 'Hz',
      mostMilliseconds: 15,
      rounds: 3,
      lacks,
      contenders() {
        const source = `parallel.map(Array(600).keys(), (n) => stage('job ' + n, sh('seq 500')), {concurrency: 8});`;
        return {tooling: {argv: ['bash', '-c', COUNT_FRAMES, 'bash', ...script('busy.js', source)], reportsTime: true}};
      },
    },
  ];
}
