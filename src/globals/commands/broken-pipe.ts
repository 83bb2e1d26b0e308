import {spawnSync} from 'node:child_process';
import {writeSync} from 'node:fs';
import {codeOf} from '../../core/errors/types';
import {statsOf} from '../../core/descriptor';
import {SYSTEM_ENV} from '../../core/processes/pipes';
import {IGNORES_EMPTY_WRITES} from '../../platform';

/** Whether a command's SIGPIPE can have come from this process's stdout. */
export function hasReaderLeft(): boolean {
  try {
    if (!IGNORES_EMPTY_WRITES || !statsOf(1).isFIFO()) return writeSync(1, '') !== 0;
    // The pipe polls as ready, which Node cannot ask, and bash only from version 4 on.
    return (
      spawnSync('bash', ['-c', 'read -t 0 <&3'], {stdio: ['ignore', 'ignore', 'ignore', 1], env: SYSTEM_ENV}).status ===
      0
    );
  } catch (error) {
    return codeOf(error) === 'EPIPE';
  }
}
