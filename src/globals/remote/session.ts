// Runs one script on the far side, to its end or until it is stopped. Every back end and every transfer comes here.
import {ConnectionError} from '../../core/errors/types';
import {shielded} from '../../core/scopes/context';
import {warnOnce} from '../../core/scopes/say';
import {placeFor} from '../../core/processes/place';
import {changesOf} from '../../core/processes/reap';
import {GRACE_MS, newMark, sendSignal} from '../../core/processes/tree';
import type {Stdin} from '../../core/processes/launch';
import {
  supervise,
  type Control,
  type Ended,
  type FarSide,
  type Starter,
  type Watch,
} from '../../core/processes/supervise';
import {uniqueName} from '../../core/scratch';
import {now} from '../../core/clock';
import {isBlocking, type Operation} from '../../core/operation';
import {fromPlace, withChannel} from './connect';
import {asBootLine, BOOT, withMarkers, withPlace, type FarCommand} from './far-script';
import {connectionLost, lastWords, unreachable} from './faults';
import {markedStreams} from './markers';
import {farOutcome} from './outcome';
import {stopScript} from './stop-script';
import {launchOf, type Channel, type Transport} from './transport';

/** How long a client may go on after the command has ended. A daemon would keep it open for ever. */
const LINGER_MS = 200;
/** How long the far side has for tidying up, which nothing can cancel. */
export const PATIENCE_MS = 3 * GRACE_MS;

export interface Session {
  transport: Transport;
  command: FarCommand;
  /** The runner's own stdin stays here, or the first far command would swallow all of it. */
  input?: Exclude<Stdin, string>;
  watch: Watch;
  /** It ends by itself, and is not to be stopped over there. */
  isBrief?: boolean;
}

export function* runSession(session: Session): Operation<Ended> {
  const canShareShell = !session.input && !isBlocking();
  return yield* withChannel(session.transport, {...session.watch, canShareShell}, (channel) => runOn(channel, session));
}

function* runOn(channel: Channel, {transport, command, input, watch, isBrief}: Session): Operation<Ended> {
  const [mark, marker] = [newMark(), `\x1e${uniqueName()}`];
  const streams = markedStreams(marker);
  const {stdout, stderr} = streams;
  const line = Buffer.from(asBootLine(withMarkers(withPlace(command, mark), marker)));
  const {shell} = channel;
  let lastError = '';
  let lingering: NodeJS.Timeout | undefined;

  function letClientGo(control: Control): void {
    // A job that has not been stopped is still to be released, which ends what it has left running.
    if (watch.isJob) lingering = setTimeout(sendSignal, LINGER_MS, control.pid!, 'SIGTERM').unref();
    else control.stop({isDone: true}, LINGER_MS);
  }

  const onOutput: Watch['onOutput'] = (stream, bytes, control) => {
    const hadEnded = stdout.status && stderr.status;
    const own = streams[stream].pass(bytes);
    if (stream === 'stderr') lastError = (lastError + own.subarray(-300).toString()).slice(-300);
    if (own.length > 0) watch.onOutput(stream, own, control);
    if (!hadEnded && stdout.status && stderr.status) letClientGo(control);
    if (stdout.isClosed && stderr.isClosed) shell?.finish();
  };

  let hasAnsweredStop = false;
  const farSide = isBrief ? undefined : farSideOf(transport, channel, mark, () => (hasAnsweredStop = true));
  const stdin = {...input, bytes: input?.bytes ? Buffer.concat([line, input.bytes]) : line};
  const starter: Starter = shell
    ? (listener) => shell.start(line, listener)
    : launchOf(channel.argv(BOOT), {stdin, piped: {stdout: true, stderr: true}});
  let ended: Ended;
  try {
    ended = yield* supervise(starter, {...watch, onOutput}, farSide);
  } finally {
    clearTimeout(lingering);
    // It may have started between the attempt to stop it and the end of the client.
    if (hasAnsweredStop && !stdout.status) yield* farSide!.stop('SIGTERM');
  }
  const outcome = farOutcome(ended, stdout.status, command, transport);
  if (outcome) return outcome;
  // A client that fails to connect says why. Otherwise the command may have started, though no word of it came back.
  const noise = stdout.noise + stderr.noise;
  if (stdout.hasStarted || shell || !(noise || ended.failure)) throw connectionLost(transport.name, ended, lastError);
  throw unreachable(transport.name, lastWords(noise, ended));
}

export function farSideOf(transport: Transport, channel: Channel, mark: string, onAnswer?: () => void): FarSide {
  const [file, ...args] = channel.argv(BOOT);
  const place = placeFor({});
  function* stop(signal: NodeJS.Signals): Operation<void> {
    const watch: Watch = {deadline: now() + PATIENCE_MS, onOutput() {}};
    const session = {transport, command: {script: stopScript(mark, signal)}, watch, isBrief: true};
    let cause = 'the machine did not answer';
    try {
      const ended = yield* fromPlace(place, runSession(session));
      if (ended.code === 0) return onAnswer?.();
      if (!ended.stop) cause = 'it may run as another user, or grep is missing there';
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
    }
    warnOnce(`A command that was stopped may still be running on ${transport.name}: ${cause}.`);
  }
  const input = asBootLine(stopScript(mark, 'SIGTERM'));
  return {
    stop: (signal) => shielded(stop(signal)),
    stopCommand: {file: file!, args, input, cwd: place.cwd, env: changesOf(place.env)},
  };
}
