import {Cancellation} from '../../core/errors/types';
import type {Operation} from '../../core/operation';
import {runSession, type Session} from './session';
import type {Transport} from './transport';

export interface FarTool extends Pick<Session, 'input'>, Pick<Session['watch'], 'onFed'> {
  script: string;
  cwd?: string;
  deadline?: number;
  /** Takes stdout, which is then not returned. */
  receive?(bytes: Buffer): void;
}

const MOST_KEPT = 16_384;

/** Runs a script for the runner's own ends, and returns its stdout. If it fails, its stderr is the message. */
export function* runFarTool(
  transport: Transport,
  {script, cwd, deadline, input, receive, onFed}: FarTool,
): Operation<string> {
  const output = {stdout: '', stderr: ''};
  const watch: Session['watch'] = {
    deadline,
    onFed,
    onOutput(stream, bytes) {
      if (stream === 'stdout' && receive) receive(bytes);
      else if (output[stream].length < MOST_KEPT) output[stream] += bytes.toString();
    },
  };
  const {code} = yield* runSession({transport, command: {script, cwd}, input, watch});
  if (code !== 0) throw new Error(output.stderr.trim().split('\n', 6).join('\n') || `status ${code}`);
  return output.stdout;
}

/** Starts the message of any failure with what was being done. */
export function* explained<T>(failure: string, operation: Operation<T>): Operation<T> {
  try {
    return yield* operation;
  } catch (error) {
    if (error instanceof Error && !(error instanceof Cancellation)) {
      const {message, stack} = error;
      error.message = `${failure}: ${message}`;
      error.stack = stack?.replace(message, () => error.message);
    }
    throw error;
  }
}
