// Makes a runner of a transport.
import {fileURLToPath} from 'node:url';
import {check, checkOptions, rule, type Rules} from '../../core/errors/options';
import {surroundings} from '../../core/scopes/context';
import {heedSignals} from '../../core/scopes/wait';
import {COMMAND_RULES, type CommandOptions} from '../commands/options';
import type {Request, Target} from '../commands/request';
import {runnerFor} from '../commands/runner';
import type {Runner} from '../commands/runner-types';
import {scriptFor, type FarCommand} from './far-script';
import {runInteractive} from './interactive';
import {runSession} from './session';
import {SUDO, withSudo, type SudoOption} from './sudo';
import {transfersOf, type Transfers} from './transfer';
import type {Transport} from './transport';
import {tunnelsOf} from './tunnel';

type FarOptions = CommandOptions & SudoOption;

const FAR_RULES: Rules<FarOptions> = {...COMMAND_RULES, sudo: SUDO};

export type RemoteRunner<Defaults = object, Steps = unknown> = Runner<Defaults, Transfers & Steps, FarOptions> &
  Transfers &
  Steps;

/** Takes the options of a back end, and any of `sh` as defaults. */
export type Connect<Own, Steps> = <const Options extends Own & FarOptions = Own & object>(
  name: string,
  options?: Options & Record<Exclude<keyof Options, keyof Own | keyof FarOptions>, never>,
) => RemoteRunner<Options, Steps>;

/** What a client could not take for one of its options. */
export const OPERAND = rule(
  'a name on one line that does not start with -',
  (value) => typeof value === 'string' && /^(?!-)[^\0\r\n]+$/.test(value),
);

function farFolder({cwd, spawn}: CommandOptions): string | undefined {
  const folder = cwd ?? spawn?.cwd;
  return folder instanceof URL ? fileURLToPath(folder, {windows: false}) : folder;
}

function commandOf(request: Request): FarCommand {
  const {env, spawn = {}} = request.options;
  for (const [name, value] of Object.entries(spawn)) {
    if (value === undefined || name === 'cwd' || name === 'signal') continue;
    const fix = name === 'env' || name === 'shell' ? `Use the option ${name}.` : 'Leave it out.';
    throw new TypeError(`spawn.${name} is for a process on this machine, not on ${request.target.name}. ${fix}`);
  }
  const {givenNames, env: scoped} = surroundings();
  const given = Object.fromEntries(givenNames.map((name) => [name, scoped[name]]));
  return {script: scriptFor(request), cwd: farFolder(request.options), env: {...given, ...env}};
}

function targetOf(machine: Transport): Target {
  return {
    name: machine.name,
    rules: FAR_RULES,
    *run(request, wiring, watch) {
      const transport = withSudo(machine, request.options as FarOptions);
      const command = commandOf(request);
      yield* heedSignals();
      if (request.options.interactive) return yield* runInteractive(transport, command, wiring, watch);
      return yield* runSession({
        transport,
        command,
        input: typeof wiring.stdin === 'object' ? wiring.stdin : undefined,
        watch,
      });
    },
  };
}

/** Makes the global of a back end. */
export function backEnd<Own extends object, Steps = unknown>(
  {name, operand, rules}: {name: string; operand: string; rules: Rules<Own>},
  transportFor: (operand: string, options: Own) => Transport,
): Connect<Own, Steps> {
  function connect(given: string, options?: unknown): unknown {
    check(`${name}: the ${operand}`, given, OPERAND);
    const all = checkOptions(name, options, {...rules, ...FAR_RULES} as Rules<Own & FarOptions>);
    const defaults = Object.fromEntries(Object.entries(all).filter(([key]) => !(key in rules)));
    const transport = transportFor(given, all);
    return runnerFor({...targetOf(transport), address: [name, given, all]}, defaults, (current: () => FarOptions) => ({
      ...transfersOf(() => ({transport: withSudo(transport, current()), cwd: farFolder(current())})),
      ...(transport.forward && tunnelsOf(transport, current)),
    }));
  }
  return Object.defineProperty(connect, 'name', {value: name}) as Connect<Own, Steps>;
}
