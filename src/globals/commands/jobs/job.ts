// A job as the script sees it.
import {Writable, type Readable} from 'node:stream';
import {Use} from '../../../../plugin/protocol';
import {describeWhole} from '../../../core/closures';
import {check, rule, show} from '../../../core/errors/options';
import {withDetails} from '../../../core/errors/types';
import {step, type StepCall} from '../../../core/steps/step';
import {needsEventLoop} from '../../../core/scopes/wait';
import {STREAMS} from '../../../core/output/console';
import {settings} from '../../../core/run';
import {isBlocking, type Operation} from '../../../core/operation';
import {DEFAULT_MAX_BUFFER} from '../capture';
import {sendSignal} from '../../../core/processes/tree';
import {blame, succeeded} from '../failure';
import {SIGNAL, type AnyResult} from '../options';
import {titleOf, type Request} from '../request';
import {Background} from './background';
import {checkWhole, findInOutput, linesOfJob, streamOf} from './output';

export interface Job<Result = string> extends AsyncIterable<string> {
  readonly pid: number | undefined;
  readonly running: boolean;
  /** Its exit status, once it has ended. */
  readonly code: number | undefined;
  readonly stdin: Writable;
  readonly stdout: Readable;
  readonly stderr: Readable;
  /** Waits for its end, and returns or throws as `sh` would have. */
  wait(): Result;
  /** Waits until its output matches, and returns the match. Throws if it ends first. */
  waitFor(pattern: string | RegExp): RegExpExecArray;
  /** Ends it and all that it has started. A signal that asks for no end, such as SIGUSR1, is only sent. */
  kill(signal?: NodeJS.Signals): void;
}

type Run = (request: Request) => Operation<AnyResult>;

const PATTERN = rule(
  'a string or a regular expression',
  (value) => typeof value === 'string' || value instanceof RegExp,
);
const ONLY_SENT = /^SIG(USR1|USR2|STOP|TSTP|CONT|WINCH)$/;

const backgrounds = new WeakMap<object, Background>();

export function isJob(value: unknown): value is Job<unknown> {
  return backgrounds.has(value as object);
}

export function* startJob(request: Request, run: Run): Operation<Job<unknown>> {
  const background = new Background(request);
  yield* background.start(run);
  const streams: {stdin?: Writable; stdout?: Readable; stderr?: Readable} = {};
  const handOut = <Stream>(stream: Stream): Stream => (background.outlastTopLevel(), stream);
  const job: Job<unknown> = {
    pid: background.control?.pid,
    get running() {
      return background.isRunning;
    },
    get code() {
      const {outcome} = background;
      if (!outcome || !('result' in outcome)) return undefined;
      background.isHeeded = true;
      return outcome.result.code;
    },
    get stdin() {
      background.isWrittenTo = true;
      return (streams.stdin ??= handOut(background.control?.stdin ?? new Writable({write: (_, __, done) => done()})));
    },
    get stdout() {
      return (streams.stdout ??= handOut(streamOf(background, 'stdout')));
    },
    get stderr() {
      return (streams.stderr ??= handOut(streamOf(background, 'stderr')));
    },
    wait: step('wait', function* (this: StepCall): Operation<unknown> {
      const {complex, maxBuffer = DEFAULT_MAX_BUFFER} = request.options;
      // A complex result is also how to learn the status of a job whose output has been taken as a stream.
      const wanted = complex ? STREAMS.filter((stream) => !streams[stream]) : (['stdout'] as const);
      const read = this.use & Use.read ? wanted : [];
      for (const stream of read) if (!background.capture.isCut(stream)) background.capture.limits[stream] = maxBuffer;
      background.closeUnusedStdin();
      const result = yield* background.result();
      if (!complex) succeeded(request, result);
      for (const stream of read) checkWhole(background, stream);
      return complex ? result : result.stdout;
    }),
    waitFor: step('waitFor', (pattern: string | RegExp, ...more: []) => waitFor(background, pattern, more)),
    kill: step('kill', function* (signal?: NodeJS.Signals): Operation<void> {
      if (signal === undefined) return yield* background.stop();
      check('kill: the signal', signal, SIGNAL);
      if (!ONLY_SENT.test(signal)) return yield* background.stop(signal);
      if (request.target.name)
        throw new Error(`kill: only a signal that ends a job can be sent to ${request.target.name}.`);
      if (job.pid && !background.outcome) sendSignal(job.pid, signal);
    }),
    [Symbol.asyncIterator]: () => linesOfJob(background),
  };
  backgrounds.set(job, background);
  describeWhole(job, () => ({code: titleOf(request), names: [], unknown: 'the output of a job'}));
  return job;
}

function* waitFor(background: Background, pattern: string | RegExp, more: unknown[]): Operation<RegExpExecArray> {
  if (more.length > 0)
    throw new TypeError("waitFor takes only a pattern. To limit the wait: timeout('30s', job.waitFor(…))");
  check('waitFor: the pattern', pattern, PATTERN);
  if (settings.dryRun && !background.control) return /^/.exec('')!;
  const match = yield* findInOutput(background, pattern);
  if (match) return match;
  const {request} = background;
  const {all} = succeeded(request, yield* background.result());
  const error = new Error(`The job ended without printing ${show(pattern)}: ${titleOf(request)}`);
  throw withDetails(error, {hiddenOutput: request.options.quiet ? String(all) : ''});
}

/** If the input is a job, makes a pipe of the two. As with `pipefail`, it fails if either does. */
export function* runPiped(request: Request, run: Run): Operation<AnyResult> {
  const source = backgrounds.get(request.options.input as object);
  if (!source) return yield* run(request);
  if (isBlocking()) throw needsEventLoop('A job as input');
  source.isPipedOn = source.isHeeded = true;
  if (!request.job) source.closeUnusedStdin();
  const input = streamOf(source, 'stdout');
  let result: AnyResult;
  try {
    result = yield* run({...request, options: {...request.options, input}});
  } finally {
    input.destroy();
  }
  // Like `head`, the reader has had enough.
  if (!source.outcome) return (yield* source.stop(), result);
  const fed = yield* source.result();
  if (!result.ok || fed.ok) return result;
  return blame({...result, code: fed.code, ok: false, signal: fed.signal, timedOut: fed.timedOut}, source.request, fed);
}
