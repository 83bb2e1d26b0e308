import type {Socket} from 'node:net';

/** Starts a shell whose stdin closes when the runner dies, and returns the runner's end. */
export function startSleeper(
  args: string[],
  outputs: Array<Socket | number | 'ignore'>,
  detached: boolean,
): Socket | null {
  const {NODE_OPTIONS: _, ...env} = process.env;
  const {spawn} = process.getBuiltinModule('node:child_process');
  const sleeper = spawn('/bin/sh', ['-c', ...args], {stdio: ['pipe', ...outputs], cwd: '/', env, detached});
  sleeper.on('error', () => {}).unref();
  return (sleeper.stdin as Socket | null)?.on('error', () => {}).unref() ?? null;
}
