// Makes a runner of a transport.
import {check, checkOptions, NAME, rule, type Rules} from '../errors/options';
import {PATH} from '../files/directories';
import {surroundings} from '../flow/context';
import {describeChange, isOnlyShown} from '../flow/dry-run';
import {step} from '../flow/step';
import {beginSpan} from '../output/trace';
import {COMMAND_RULES, type CommandOptions} from '../processes/options';
import type {Request, Target} from '../processes/request';
import {runnerFor} from '../processes/runner';
import type {Runner} from '../processes/runner-types';
import type {Task} from '../steps/task';
import {scriptFor, type FarCommand} from './far-script';
import {runInteractive} from './interactive';
import {runSession} from './session';
import {download, upload} from './transfer';
import type {Transport} from './transport';

export interface Transfers {
  /** Copies a file or a folder there. `remote` is the path of the copy. */
  upload(local: string | URL, remote: string): void;
  /** Copies a file or a folder here. `local` is the path of the copy. */
  download(remote: string, local: string | URL): void;
}

export type RemoteRunner<Defaults = object> = Runner<Defaults, Transfers> & Transfers;

/** Takes the options of a back end, and any of `sh` as defaults. */
export type Connect<Own> = <const Options extends Own & CommandOptions = Own & object>(
  name: string,
  options?: Options & Record<Exclude<keyof Options, keyof Own | keyof CommandOptions>, never>,
) => RemoteRunner<Options>;

/** What a client could not take for one of its options. */
export const OPERAND = rule(
  'a name that does not start with -',
  (value) => typeof value === 'string' && /^[^-\0][^\0]*$/.test(value),
);

function commandOf(request: Request): FarCommand {
  const {cwd, env, spawn} = request.options;
  const {givenNames, env: scoped} = surroundings();
  const given = Object.fromEntries(givenNames.map((name) => [name, scoped[name]]));
  return {script: scriptFor(request), cwd: (cwd ?? spawn?.cwd)?.toString(), env: {...given, ...env}};
}

function targetOf(transport: Transport): Target {
  return {
    name: transport.name,
    run(request, wiring, watch) {
      const command = commandOf(request);
      if (request.options.interactive) return runInteractive(transport, command, wiring, watch);
      return runSession({
        transport,
        command,
        input: typeof wiring.stdin === 'object' ? wiring.stdin : undefined,
        watch,
      });
    },
  };
}

function transfersOf(transport: Transport, defaults: () => CommandOptions): Transfers {
  function* transfer(name: keyof Transfers, local: string | URL, remote: string): Task<void> {
    check(`${name}: the local path`, local, PATH);
    check(`${name}: the remote path`, remote, NAME);
    const ends = [local, `${transport.name}:${remote}`];
    const [from, to] = name === 'upload' ? ends : ends.reverse();
    const title = describeChange(name, [from, to]);
    if (isOnlyShown(() => title)) return;
    const endSpan = beginSpan('command', title);
    try {
      yield* {upload, download}[name]({
        transport,
        local,
        remote,
        cwd: defaults().cwd?.toString(),
        failure: `Cannot ${name} ${from} to ${to}`,
      });
    } finally {
      endSpan();
    }
  }
  return {
    upload: step('upload', (local: string | URL, remote: string) => transfer('upload', local, remote)),
    download: step('download', (remote: string, local: string | URL) => transfer('download', local, remote)),
  };
}

/** Makes the global of a back end. */
export function backEnd<Own extends object>(
  {name, operand, rules}: {name: string; operand: string; rules: Rules<Own>},
  transportFor: (operand: string, options: Own) => Transport,
): Connect<Own> {
  function connect(given: string, options?: unknown): unknown {
    check(`${name}: the ${operand}`, given, OPERAND);
    const all = checkOptions(name, options, {...rules, ...COMMAND_RULES} as Rules<Own & CommandOptions>);
    const defaults = Object.fromEntries(Object.entries(all).filter(([key]) => !(key in rules)));
    const transport = transportFor(given, all);
    return runnerFor(targetOf(transport), defaults, (current) => transfersOf(transport, current));
  }
  return Object.defineProperty(connect, 'name', {value: name}) as Connect<Own>;
}
