// A port here that leads to a port there. A local program listens on it, and that program is a job.
import {check} from '../../core/errors/options';
import {captureStack, placeOf} from '../../core/errors/place';
import {isBlocking, type Operation} from '../../core/operation';
import {isOnlyShown} from '../../core/output/dry-run';
import {runState} from '../../core/run';
import {addResource} from '../../core/scopes/cleanup';
import {warnOnce} from '../../core/scopes/say';
import {inSpan, newSpan} from '../../core/scopes/span';
import {needsEventLoop} from '../../core/scopes/wait';
import {step} from '../../core/steps/step';
import {execute} from '../commands/execute';
import {Background} from '../commands/jobs/background';
import {findInOutput} from '../commands/jobs/output';
import {local} from '../commands/local';
import type {CommandOptions} from '../commands/options';
import {quoteWords} from '../commands/quoting/words';
import {lastWords, unreachable} from './faults';
import {checkClient, PORT, type Transport} from './transport';

export interface Tunnels {
  /** Opens a port on 127.0.0.1 that leads to this port there. It closes with the script or the nearest `within`. */
  tunnel(port: number | string): {port: number};
}

export function tunnelsOf(transport: Transport, defaults: () => CommandOptions): Tunnels {
  return {
    tunnel: step('tunnel', function* (port: number | string, ...more: []): Operation<{port: number}> {
      check('tunnel: the port', port, PORT);
      if (more.length > 0)
        throw new TypeError('tunnel takes only the far port. It chooses the one here, and returns it.');
      const title = `tunnel ${transport.name}:${port}`;
      // Any other number could lead to a service of this machine.
      if (!defaults().readOnly && isOnlyShown(() => title)) return {port: 0};
      if (isBlocking()) throw needsEventLoop('A tunnel');
      return yield* inSpan(newSpan('command', title), open(transport, Number(port)));
    }),
  };
}

function* open(transport: Transport, port: number): Operation<{port: number}> {
  checkClient(transport);
  const place = placeOf(captureStack());
  const job = listenerJob(yield* transport.forward!(port));
  yield* job.start(execute);
  const match = yield* findInOutput(job, /^Forwarding from 127\.0\.0\.1:(\d+)\s/);
  if (!match) throw unreachable(transport.name, yield* causeOfEnd(job));
  // It runs before the job's own cleanup.
  addResource(function* () {
    if (job.outcome && !runState.ending?.signal)
      warnOnce(`The tunnel to ${transport.name}:${port} closed early: ${yield* causeOfEnd(job)}`, place);
  });
  return {port: Number(match[1])};
}

function listenerJob(argv: string[]): Background {
  const job = new Background({
    form: {text: quoteWords(argv), argv, isBlock: false, isQuoted: false},
    options: {quiet: true, input: '', maxBuffer: 1 << 16, env: {NODE_OPTIONS: undefined}},
    target: local,
    middleware: [],
    reads: 'both',
    isResultRead: false,
    isCaught: true,
    hidesStdout: true,
  });
  job.isHeeded = true;
  return job;
}

function* causeOfEnd(job: Background): Operation<string> {
  const result = yield* job.result();
  return lastWords(String(result.stderr), result);
}
