// Runs one script on the far side, to its end or until it is stopped. Every back end and every transfer comes here.
import {ConnectionError} from '../errors/types';
import {currentDirectory, shielded} from '../flow/context';
import {GRACE_MS, newMark} from '../processes/ending/tree';
import {placeFor} from '../processes/local';
import type {Launch, Stdin} from '../processes/spawn/launch';
import {supervise, type Ended, type FarSide, type Watch} from '../processes/supervise';
import {runTool} from '../processes/tool';
import {uniqueName} from '../scratch';
import type {Task} from '../steps/task';
import {asBootLine, BOOT, NO_FOLDER, withMarkers, withPlace, type FarCommand} from './far-script';
import {MarkedStream} from './markers';
import {stopScript} from './stop-script';
import {lastWords, type Channel, type Transport} from './transport';

/** How long a client may go on after the command has ended. A daemon would keep it open for ever. */
const LINGER_MS = 200;

export function launchOf([file, ...args]: string[], wiring: Pick<Launch, 'stdin' | 'piped'>): Launch {
  return {programs: [{file: file!, args}], options: placeFor({}), ...wiring};
}

export function farSideOf(channel: Channel, mark: string): FarSide {
  const argv = channel.argv(BOOT);
  const inputFor = (signal: NodeJS.Signals): string => asBootLine(stopScript(mark, signal));
  return {
    *stop(signal): Task<void> {
      yield* shielded(runTool(argv, {input: inputFor(signal), timeout: 3 * GRACE_MS}));
    },
    chore: {file: argv[0]!, args: argv.slice(1), input: inputFor('SIGTERM'), cwd: currentDirectory()},
  };
}

export function exitOf(status: string, {cwd}: FarCommand, {name}: Transport): Pick<Ended, 'code' | 'signal' | 'stop'> {
  if (status !== NO_FOLDER) return {code: Number(status), signal: null, stop: undefined};
  throw Object.assign(new Error(`The working directory does not exist on ${name}: ${cwd}`), {code: 'ENOENT'});
}

export function* runSession(
  transport: Transport,
  channel: Channel,
  command: FarCommand,
  input: Stdin,
  watch: Watch,
): Task<Ended> {
  const [mark, marker] = [newMark(), `\x1e${uniqueName()}`];
  const streams = {stdout: new MarkedStream(Buffer.from(marker)), stderr: new MarkedStream(Buffer.from(marker))};
  const line = Buffer.from(asBootLine(withMarkers(withPlace(command, mark), marker)));
  // The runner's own stdin stays here, or the first far command would swallow all of it.
  const given = typeof input === 'string' ? {} : input;
  const stdin = {...given, bytes: given.bytes ? Buffer.concat([line, given.bytes]) : line};
  let lastError = '';
  const onOutput: Watch['onOutput'] = (stream, bytes, control) => {
    const hadEnded = streams.stdout.status && streams.stderr.status;
    const own = streams[stream].pass(bytes);
    if (stream === 'stderr') lastError = own.subarray(-300).toString();
    if (own.length > 0) watch.onOutput(stream, own, control);
    if (!hadEnded && streams.stdout.status && streams.stderr.status) control.stop({isDone: true}, LINGER_MS);
  };

  const farSide = farSideOf(channel, mark);
  let wasStoppedEarly = false;
  const stop = (signal: NodeJS.Signals): Task<void> => (
    (wasStoppedEarly = !streams.stdout.hasStarted),
    farSide.stop(signal)
  );
  let ended: Ended;
  try {
    const spec = launchOf(channel.argv(BOOT), {stdin, piped: {stdout: true, stderr: true}});
    ended = yield* supervise(spec, {...watch, onOutput}, {...farSide, stop});
  } finally {
    // It may have started between the attempt to stop it and the end of the client.
    if (wasStoppedEarly) yield* farSide.stop('SIGTERM');
  }
  if (ended.stop && !ended.stop.isDone) return {...ended, code: null, signal: ended.stop.signal ?? 'SIGTERM'};
  const {status, hasStarted} = streams.stdout;
  if (status) return {...ended, ...exitOf(status, command, transport)};
  const clientStatus = ended.failure?.message ?? ended.code ?? ended.signal;
  if (!hasStarted)
    throw new ConnectionError(
      `Cannot reach ${transport.name}: ${lastWords(streams.stderr.noise + streams.stdout.noise, clientStatus)}`,
    );
  const cause = lastWords(lastError, clientStatus).split('\n').at(-1);
  throw new ConnectionError(
    `The connection to ${transport.name} was lost while a command ran, so its outcome is unknown: ${cause}`,
  );
}
