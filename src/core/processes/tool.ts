// Programs that the runner starts for its own ends, such as npm, tar and ssh. Middleware and flags do not see them.
import type {Operation} from '../operation';
import {heedSignals} from '../scopes/wait';
import type {Launch} from './launch';
import {placeFor, type Placing} from './place';
import {START_FAILURES, statusFor} from './status';
import {supervise} from './supervise';

export interface ToolResult {
  ok: boolean;
  code: number;
  signal: NodeJS.Signals | null;
  stdout: string;
  stderr: string;
  all: string;
}

export function* runTool([name, ...args]: string[], options: Placing & {input?: string} = {}): Operation<ToolResult> {
  const {cwd, env} = placeFor(options);
  const spec: Launch = {
    programs: [{file: name!, args}],
    options: {...options.spawn, cwd, env},
    stdin: {bytes: Buffer.from(options.input ?? '')},
    piped: {stdout: true, stderr: true},
  };
  const output = {stdout: [] as Buffer[], stderr: [] as Buffer[], all: [] as Buffer[]};
  const onOutput = (stream: 'stdout' | 'stderr', bytes: Buffer): void => {
    output[stream].push(bytes);
    output.all.push(bytes);
  };
  yield* heedSignals();
  const {code, signal, failure} = yield* supervise(spec, {onOutput});
  const known = START_FAILURES[failure?.code ?? ''];
  if (failure) onOutput('stderr', Buffer.from(`${name}: ${known?.reason ?? failure.message}\n`));
  const status = failure ? (known?.status ?? 1) : (code ?? statusFor(signal!));
  const text = (stream: keyof typeof output): string => Buffer.concat(output[stream]).toString();
  return {ok: status === 0, code: status, signal, stdout: text('stdout'), stderr: text('stderr'), all: text('all')};
}
