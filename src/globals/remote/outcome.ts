import {statusFor} from '../../core/processes/status';
import type {Ended} from '../../core/processes/supervise';
import {NO_FOLDER, type FarCommand} from './far-script';
import type {Transport} from './transport';

/** How the far command ended, given its client's end and the status that it reported. Nothing if that is unknown. */
export function farOutcome(
  client: Ended,
  status: string | undefined,
  {cwd}: FarCommand,
  {name}: Transport,
): Ended | undefined {
  if (status === NO_FOLDER) {
    const message = `The working directory does not exist on ${name}, or cannot be entered: ${cwd}`;
    throw Object.assign(new Error(message), {code: 'ENOENT'});
  }
  const stop = client.stop?.isDone ? undefined : client.stop;
  const sent: NodeJS.Signals[] = stop ? [stop.signal ?? 'SIGTERM', 'SIGKILL'] : [];
  // A shell reports a signal as 128 + n. Only for one that was sent is that known not to be a plain status.
  const signal = sent.find((each) => !status || Number(status) === statusFor(each));
  if (signal) return {...client, code: null, signal, stop};
  return status ? {...client, code: Number(status), signal: null, stop} : undefined;
}
