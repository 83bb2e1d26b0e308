import {spawnSync} from 'node:child_process';
import {writeSync} from 'node:fs';
import {codeOf} from '../../core/errors/types';
import {statsOf} from '../../core/descriptor';
import {SYSTEM_ENV} from '../../core/processes/pipes';

/** Whether a command's SIGPIPE can have come from this process's stdout. */
export function hasReaderLeft(): boolean {
  try {
    // An empty write fails on a closed socket, but not on a pipe. That one polls as ready, which Node cannot ask.
    if (!statsOf(1).isFIFO()) return writeSync(1, '') !== 0;
    return (
      spawnSync('bash', ['-c', 'read -t 0 <&3'], {stdio: ['ignore', 'ignore', 'ignore', 1], env: SYSTEM_ENV}).status ===
      0
    );
  } catch (error) {
    return codeOf(error) === 'EPIPE';
  }
}
