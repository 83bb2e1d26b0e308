// Runs one script on the far side, to its end or until it is stopped. Every back end and every transfer comes here.
import {ConnectionError} from '../errors/types';
import {currentDirectory, shielded} from '../flow/context';
import {warnOnce} from '../flow/say';
import {GRACE_MS, newMark} from '../processes/ending/tree';
import type {Stdin} from '../processes/spawn/launch';
import {supervise, type Ended, type FarSide, type Starter, type Watch} from '../processes/supervise';
import {uniqueName} from '../scratch';
import {now} from '../steps/clock';
import {isBlocking, type Task} from '../steps/task';
import {withChannel} from './connect';
import {asBootLine, BOOT, NO_FOLDER, withMarkers, withPlace, type FarCommand} from './far-script';
import {MarkedStream} from './markers';
import {stopScript} from './stop-script';
import {lastWords, launchOf, type Channel, type Transport} from './transport';

/** How long a client may go on after the command has ended. A daemon would keep it open for ever. */
const LINGER_MS = 200;

export interface Session {
  transport: Transport;
  command: FarCommand;
  /** The runner's own stdin stays here, or the first far command would swallow all of it. */
  input?: Exclude<Stdin, string>;
  watch: Watch;
  /** It ends by itself, and is not to be stopped over there. */
  isBrief?: boolean;
}

export function runSession(session: Session): Task<Ended> {
  const canShareShell = !session.input && !isBlocking();
  return withChannel(session.transport, {...session.watch, canShareShell}, (channel) => runOn(channel, session));
}

function* runOn(channel: Channel, {transport, command, input, watch, isBrief}: Session): Task<Ended> {
  const [mark, marker] = [newMark(), `\x1e${uniqueName()}`];
  const streams = {stdout: new MarkedStream(Buffer.from(marker)), stderr: new MarkedStream(Buffer.from(marker))};
  const {stdout, stderr} = streams;
  const line = Buffer.from(asBootLine(withMarkers(withPlace(command, mark), marker)));
  let lastError = '';
  const onOutput: Watch['onOutput'] = (stream, bytes, control) => {
    const hadEnded = stdout.status && stderr.status;
    const own = streams[stream].pass(bytes);
    if (stream === 'stderr') lastError = own.subarray(-300).toString();
    if (own.length > 0) watch.onOutput(stream, own, control);
    if (!hadEnded && stdout.status && stderr.status) control.stop({isDone: true}, LINGER_MS);
    if (stdout.isClosed && stderr.isClosed) channel.shell?.finish();
  };

  const farSide = isBrief ? undefined : farSideOf(transport, channel, mark);
  let wasStoppedEarly = false;
  const stop = (signal: NodeJS.Signals): Task<void> => ((wasStoppedEarly = !stdout.hasStarted), farSide!.stop(signal));
  const stdin = {...input, bytes: input?.bytes ? Buffer.concat([line, input.bytes]) : line};
  const {shell} = channel;
  const starter: Starter = shell
    ? (listener) => shell.start(line, listener)
    : launchOf(channel.argv(BOOT), {stdin, piped: {stdout: true, stderr: true}});
  let ended: Ended;
  try {
    ended = yield* supervise(starter, {...watch, onOutput}, farSide && {...farSide, stop});
  } finally {
    // It may have started between the attempt to stop it and the end of the client.
    if (wasStoppedEarly) yield* stop('SIGTERM');
  }
  if (ended.stop && !ended.stop.isDone) return {...ended, code: null, signal: ended.stop.signal ?? 'SIGTERM'};
  if (stdout.status) return {...ended, ...exitOf(stdout.status, command, transport)};
  const clientStatus = ended.failure?.message ?? ended.code ?? ended.signal;
  if (stdout.hasStarted) throw connectionLost(transport, lastWords(lastError, clientStatus).split('\n').at(-1)!);
  throw new ConnectionError(`Cannot reach ${transport.name}: ${lastWords(stderr.noise + stdout.noise, clientStatus)}`);
}

export function connectionLost({name}: Transport, cause: string): Error {
  return new ConnectionError(
    `The connection to ${name} was lost while a command ran, so its outcome is unknown: ${cause}`,
  );
}

export function exitOf(status: string, {cwd}: FarCommand, {name}: Transport): Pick<Ended, 'code' | 'signal' | 'stop'> {
  if (status !== NO_FOLDER) return {code: Number(status), signal: null, stop: undefined};
  throw Object.assign(new Error(`The working directory does not exist on ${name}: ${cwd}`), {code: 'ENOENT'});
}

export function farSideOf(transport: Transport, channel: Channel, mark: string): FarSide {
  const [file, ...args] = channel.argv(BOOT);
  function* stop(signal: NodeJS.Signals): Task<void> {
    const watch: Watch = {deadline: now() + 3 * GRACE_MS, onOutput() {}};
    try {
      const {code} = yield* runSession({transport, command: {script: stopScript(mark, signal)}, watch, isBrief: true});
      if (code === 0) return;
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
    }
    warnOnce(`${transport.name} did not answer, so a command that was stopped may still be running there.`);
  }
  return {
    stop: (signal) => shielded(stop(signal)),
    chore: {file: file!, args, input: asBootLine(stopScript(mark, 'SIGTERM')), cwd: currentDirectory()},
  };
}
