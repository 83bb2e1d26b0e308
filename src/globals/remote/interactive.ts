// With a terminal, stdin cannot carry the script, nor stdout the status. Both go through a private folder instead.
import {shielded} from '../../core/scopes/context';
import {isTerminal} from '../../core/output/console';
import {placeFor} from '../../core/processes/place';
import {newMark} from '../../core/processes/tree';
import type {Wiring} from '../commands/request';
import {supervise, type Ended, type Watch} from '../../core/processes/supervise';
import {uniqueName} from '../../core/scratch';
import {now} from '../../core/clock';
import type {Operation} from '../../core/operation';
import {afterPreparing, fromPlace, withChannel, type ClientPlace} from './connect';
import {explained, runFarTool} from './far-tool';
import {STATUS, withPlace, type FarCommand} from './far-script';
import {connectionLost} from './faults';
import {farOutcome} from './outcome';
import {farSideOf, PATIENCE_MS} from './session';
import {launchOf, type Transport} from './transport';

export function runInteractive(
  transport: Transport,
  command: FarCommand,
  wiring: Wiring,
  watch: Watch,
): Operation<Ended> {
  const [mark, place] = [newMark(), placeFor({})];
  const folder = `/tmp/tooling-${uniqueName()}`;
  const script = `rm ${folder}/run; trap : INT QUIT; exec 3>&2 2>/dev/null
${withPlace(command, mark)}
echo ${STATUS} >${folder}/status`;
  const send = {script: `mkdir -m 700 ${folder} && cat >${folder}/run`, input: {bytes: Buffer.from(script)}};
  const prepare = explained(`Cannot run an interactive command on ${transport.name}`, runFarTool(transport, send));
  // A far terminal joins the two streams and adds carriage returns, which would spoil a file or a result.
  const hasTerminal = wiring.stdin === 'inherit' && isTerminal('stdin') && isTerminal('stdout') && !wiring.piped.stdout;

  return afterPreparing(watch, prepare, function* () {
    let ended: Ended;
    let status: string | undefined;
    try {
      ended = yield* withChannel(transport, watch, (channel) => {
        const spec = launchOf(channel.argv(['sh', `${folder}/run`], hasTerminal), wiring);
        return supervise(spec, watch, farSideOf(transport, channel, mark));
      });
    } finally {
      status = yield* shielded(collectStatus(transport, folder, place));
    }
    const outcome = farOutcome(ended, status, command, transport);
    if (outcome) return outcome;
    throw connectionLost(transport.name, ended);
  });
}

/** Returns nothing if the far side does not answer. */
function* collectStatus(transport: Transport, folder: string, place: ClientPlace): Operation<string | undefined> {
  const script = `cat ${folder}/status 2>/dev/null; rm -rf ${folder}`;
  try {
    return (yield* fromPlace(place, runFarTool(transport, {script, deadline: now() + PATIENCE_MS}))).trim();
  } catch {
    return undefined;
  }
}
