import type {Task} from '../steps/task';
import {runSession, type Session} from './session';
import type {Transport} from './transport';

interface Errand extends Pick<Session, 'input'> {
  script: string;
  /** Starts the message if it fails. */
  failure: string;
  cwd?: string;
  /** Takes stdout, which is then not returned. */
  receive?(bytes: Buffer): void;
}

/** Runs a script for the runner's own ends, and returns its stdout. */
export function* runErrand(transport: Transport, {script, failure, cwd, input, receive}: Errand): Task<string> {
  const output = {stdout: '', stderr: ''};
  const watch: Session['watch'] = {
    onOutput(stream, bytes) {
      if (stream === 'stdout' && receive) receive(bytes);
      else output[stream] = (output[stream] + bytes.toString()).slice(-4096);
    },
  };
  const {code} = yield* runSession({transport, command: {script, cwd}, input, watch});
  if (code !== 0) throw new Error(`${failure}: ${output.stderr.trim() || `status ${code}`}`);
  return output.stdout;
}
