// Runs a request: decides where its streams go, keeps what will be read, and makes the result.
import {currentContext, surroundings, throwIfCancelled} from '../../core/scopes/context';
import {millisecondsOf} from '../../core/duration';
import {warnOnce} from '../../core/scopes/say';
import {needsEventLoop} from '../../core/scopes/wait';
import {statusFor, START_FAILURES} from '../../core/processes/status';
import {hasErrorListeners} from '../../core/lifetime/process';
import type {StreamName} from '../../core/output/console';
import {backlog, isSilent} from '../../core/output/copies';
import {canBypass} from '../../core/output/outlet';
import {hasSecrets} from '../../core/output/secrets';
import {IS_WINDOWS} from '../../platform';
import {now} from '../../core/clock';
import {isBlocking, type Operation} from '../../core/operation';
import {Capture, DEFAULT_MAX_BUFFER, TAIL_BYTES} from './capture';
import {tooMuchOutput} from './failure';
import {closeInput, openInput} from './input';
import {isBytes, type AnyResult} from './options';
import {hasReaderLeft} from './broken-pipe';
import {startShowing, withColours} from './showing';
import {titleOf, type Request, type Wiring} from './request';
import type {Ended, Watch} from '../../core/processes/supervise';
import {runState} from '../../core/run';

const [TIMED_OUT, BROKEN_PIPE] = [124, 141];

function wiringOf({options, reads, isCaught, hidesStdout, job}: Request): Wiring {
  const {input, interactive, quiet} = options;
  const {outlet, hasStdin} = surroundings();
  const ownStdin = job ? {open: true} : hasStdin || interactive ? 'inherit' : 'ignore';
  const stdin = input === undefined ? ownStdin : isBytes(input) ? {bytes: Buffer.from(input)} : {open: true};
  if (interactive) return {stdin, piped: {stdout: hidesStdout, stderr: false}};
  const isWatched = Boolean(job || quiet || isCaught || reads === 'both' || !canBypass(outlet) || hasErrorListeners());
  // Two streams that are both shown go the same way, or the direct one would overtake the other.
  const stderr = isWatched || (reads === 'stdout' && !hidesStdout);
  return {stdin, piped: {stdout: stderr || hidesStdout, stderr}};
}

export function* execute(request: Request): Operation<AnyResult> {
  const {options, reads, job} = request;
  const {input, maxBuffer = DEFAULT_MAX_BUFFER, signal = options.spawn?.signal} = options;
  signal?.throwIfAborted();
  const isStream = input !== undefined && !isBytes(input);
  if (isBlocking() && (isStream || signal)) throw needsEventLoop(isStream ? 'A stream as input' : 'The option signal');
  if (options.interactive && hasSecrets())
    warnOnce('An interactive command writes straight to the terminal, so its secrets are not masked.');

  const isWhole = {stdout: reads !== 'nothing' && !job, stderr: reads === 'both' && !job};
  // Buffers that are kept for a while are freed much later than those that are dropped at once.
  const mayBeRead = request.isCaught || hasErrorListeners() || options.quiet || request.hidesStdout || isSilent();
  const limitOf = (stream: StreamName): number =>
    isWhole[stream] ? Infinity : mayBeRead ? TAIL_BYTES : TAIL_BYTES >> 6;
  let capture: Capture | undefined =
    job?.capture ?? new Capture({stdout: limitOf('stdout'), stderr: limitOf('stderr')});
  const showing = startShowing();
  const {scope} = currentContext();
  const began = now();
  const watch: Watch = {
    deadline: options.timeout === undefined ? undefined : began + millisecondsOf(options.timeout),
    signal,
    killSignal: options.killSignal,
    input: isStream ? openInput(input, 'command') : undefined,
    isJob: job !== undefined,
    onStart: job?.onStart,
    onOutput(stream, bytes, control) {
      if (capture && isWhole[stream] && capture.sizes[stream] + bytes.length > maxBuffer)
        throw tooMuchOutput(request, stream, maxBuffer);
      capture?.add(stream, bytes);
      job?.onOutput(stream, bytes, control);
      if (options.quiet || (stream === 'stdout' && (request.hidesStdout || job?.isPipedOn))) return;
      showing.write(stream, bytes);
      const room = backlog();
      if (room) control.holdUntil(room);
    },
  };
  const wiring = wiringOf(request);
  let hasFailed = false;
  try {
    const running = request.target.run(withColours(request), wiring, watch);
    const ended = yield* options.interactive ? withCtrlC(running) : running;
    const code = ended.failure ? startFailure(request, ended, watch) : statusOf(ended);
    hasFailed = code !== 0 && (!ended.stop || ended.stop.isTimeout === true);
    if (code === BROKEN_PIPE && !wiring.piped.stdout && hasReaderLeft()) {
      runState.host.readerGone();
      throwIfCancelled();
    }
    const {signal: killedBy, pid, stop} = ended;
    const [duration, timedOut] = [Math.round(now() - began), stop?.isTimeout === true];
    return {code, ok: code === 0, signal: killedBy, ...capture.read(options.encoding), pid, duration, timedOut};
  } finally {
    // A daemon may write on for ever. That is shown, but nothing can read it.
    if (!job) capture = undefined;
    // What it had printed tells where a command that `timeout` has stopped was stuck.
    showing.end(hasFailed || now() >= scope.deadline);
    if (watch.input) closeInput(watch.input);
  }
}

/** As in a shell, the script goes on if the command has survived Ctrl-C. */
function* withCtrlC(running: Operation<Ended>): Operation<Ended> {
  const takeBack = runState.host.signals.lendCtrlC();
  let ended: Ended | undefined;
  try {
    ended = yield* running;
  } finally {
    takeBack(ended?.signal === 'SIGINT' && !ended.stop);
  }
  throwIfCancelled();
  return ended;
}

function statusOf({code, signal, stop}: Ended): number {
  return stop?.isTimeout ? TIMED_OUT : (code ?? statusFor(signal!));
}

/** Answers as a shell would for a program that is missing or cannot run. */
function startFailure(request: Request, {failure}: Ended, watch: Watch): number {
  const {code = '', message, path} = failure!;
  if (code === 'E2BIG' || (IS_WINDOWS && code === 'ENAMETOOLONG')) {
    const fix = 'Pass long text by the option input, or split the list.';
    throw Object.assign(new RangeError(`The command and its environment are too long for the system. ${fix}`), {code});
  }
  const known = START_FAILURES[code];
  if (!known) throw Object.assign(new Error(`Cannot start ${titleOf(request)}: ${message}`), {code});
  const named = request.form.argv?.[0] ?? request.options.shell;
  const hint = IS_WINDOWS && !named ? 'The programs of Unix come with Git for Windows.\n' : '';
  const complaint = Buffer.from(`${named ?? path ?? 'bash'}: ${known.reason}\n${hint}`);
  watch.onOutput('stderr', complaint, {stop() {}, holdUntil() {}, *release() {}});
  return known.status;
}
