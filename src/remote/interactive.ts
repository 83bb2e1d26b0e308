// With a terminal, stdin cannot carry the script, nor stdout the status. Both go through a private folder instead.
import {shielded} from '../flow/context';
import {isTerminal} from '../output/console';
import {newMark} from '../processes/ending/tree';
import type {Wiring} from '../processes/request';
import {supervise, type Ended, type Watch} from '../processes/supervise';
import {uniqueName} from '../scratch';
import type {Task} from '../steps/task';
import {withChannel} from './connect';
import {runErrand} from './errand';
import {withPlace, type FarCommand} from './far-script';
import {connectionLost, exitOf, farSideOf} from './session';
import {launchOf, type Transport} from './transport';

export function* runInteractive(transport: Transport, command: FarCommand, wiring: Wiring, watch: Watch): Task<Ended> {
  const mark = newMark();
  const folder = `/tmp/tooling-${uniqueName()}`;
  const failure = `Cannot run an interactive command on ${transport.name}`;
  const script = `rm ${folder}/run; trap : INT QUIT; exec 3>&2 2>/dev/null\n${withPlace(command, mark)}\necho $status >${folder}/status`;
  const input = {bytes: Buffer.from(script)};
  yield* runErrand(transport, {script: `mkdir -m 700 ${folder} && cat >${folder}/run`, input, failure});
  const collect = runErrand(transport, {script: `cat ${folder}/status 2>/dev/null; rm -rf ${folder}`, failure});
  let ended: Ended;
  let status: string;
  try {
    const hasTerminal = wiring.stdin === 'inherit' && isTerminal('stdin') && !wiring.piped.stdout;
    ended = yield* withChannel(transport, watch, (channel) => {
      const spec = launchOf(channel.argv(['sh', `${folder}/run`], hasTerminal), wiring);
      return supervise(spec, watch, farSideOf(transport, channel, mark));
    });
  } finally {
    status = (yield* shielded(collect)).trim();
  }
  if (ended.stop) return ended;
  if (status) return {...ended, ...exitOf(status, command, transport)};
  throw connectionLost(transport, `the client ended with status ${ended.code ?? ended.signal}`);
}
