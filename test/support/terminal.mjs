// Runs a program on a real pseudo-terminal, through script(1), and draws what it writes as a terminal would.
import {execFileSync} from 'node:child_process';
import xterm from '@xterm/headless';
import {until} from './until.mjs';

export const KEYS = {enter: '\r', down: '\x1b[B', interrupt: '\x03', suspend: '\x1a', endOfInput: '\x04'};

const quote = (word) => `'${word.replaceAll("'", `'\\''`)}'`;

export function openTerminal(project, argv, {env, columns = 100, rows = 50} = {}) {
  const command = `stty cols ${columns} rows ${rows}; exec ${argv.map(quote).join(' ')}`;
  const script =
    process.platform === 'linux' ? ['-qefc', command, '/dev/null'] : ['-q', '/dev/null', 'sh', '-c', command];
  const run = project.start(['script', ...script], {
    input: null,
    env: {TERM: 'xterm-256color', SHELL: '/bin/sh', ...env},
  });
  const display = new xterm.Terminal({cols: columns || 80, rows: rows || 40, allowProposedApi: true});
  run.child.stdout.on('data', (text) => display.write(text));

  async function screen() {
    await new Promise((resolve) => display.write('', resolve));
    const {active} = display.buffer;
    const lines = Array.from({length: active.length}, (_, row) => active.getLine(row).translateToString().trimEnd());
    return lines.join('\n').trimEnd();
  }

  return {
    run,
    display,
    screen,
    /** @param device What `tty` prints in this terminal. */
    resize(device, columns, rows) {
      display.resize(columns, rows);
      execFileSync('sh', ['-c', `stty cols ${columns} rows ${rows} <"$0"`, device]);
    },
    type: (keys) => run.child.stdin.write(keys),
    shows: (pattern) =>
      until(
        async () => (await screen()).match(pattern),
        () => `${pattern} in:\n${run.stdout}`,
      ),
    /** A death by signal has the status that a shell would give it. `written` holds the escape sequences too. */
    ended: run.ended.then(async ({status, stdout}) => ({status, written: stdout, screen: await screen()})),
  };
}
