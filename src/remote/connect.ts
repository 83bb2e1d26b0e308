import {Cancellation} from '../errors/types';
import {childScope, throwIfCancelled} from '../flow/context';
import {runScope} from '../flow/run-scope';
import {alarm} from '../flow/wait';
import type {Stdin} from '../processes/spawn/launch';
import type {Ended, Watch} from '../processes/supervise';
import type {Task} from '../steps/task';
import {runSession} from './session';
import {checkClient, type Channel, type Transport} from './transport';

/** Connecting counts towards a command's timeout, and its signal stops that too. */
export function* withChannel(
  transport: Transport,
  {deadline, signal}: Partial<Watch>,
  use: (channel: Channel) => Task<Ended>,
): Task<Ended> {
  checkClient(transport);
  const scope = childScope({deadline, isTransparent: true});
  const giveUp = (): void => void scope.cancel();
  const callOff = deadline === undefined ? undefined : alarm(deadline, giveUp);
  signal?.addEventListener('abort', giveUp);
  let channel: Channel;
  try {
    channel = yield* runScope(scope, transport.connect());
  } catch (error) {
    throwIfCancelled();
    signal?.throwIfAborted();
    if (error instanceof Cancellation) return {code: null, signal: 'SIGTERM', stop: {isTimeout: true}};
    throw error;
  } finally {
    callOff?.();
    signal?.removeEventListener('abort', giveUp);
  }
  try {
    return yield* use(channel);
  } finally {
    channel.release?.();
  }
}

interface Errand {
  script: string;
  /** Starts the message if it fails. */
  failure: string;
  cwd?: string;
  input?: Stdin;
  /** Takes stdout, which is then not returned. */
  receive?(bytes: Buffer): void;
}

/** Runs a script for the runner's own ends, and returns its stdout. */
export function* runErrand(
  transport: Transport,
  {script, failure, cwd, input = 'ignore', receive}: Errand,
): Task<string> {
  const output = {stdout: '', stderr: ''};
  const watch: Watch = {
    onOutput(stream, bytes) {
      if (stream === 'stdout' && receive) receive(bytes);
      else output[stream] = (output[stream] + bytes.toString()).slice(-4096);
    },
  };
  const {code} = yield* withChannel(transport, watch, (channel) =>
    runSession(transport, channel, {script, cwd}, input, watch),
  );
  if (code !== 0) throw new Error(`${failure}: ${output.stderr.trim() || `status ${code}`}`);
  return output.stdout;
}
