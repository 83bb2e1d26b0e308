// Runs commands on this machine.
import {statsOf} from '../../core/descriptor';
import {heedSignals} from '../../core/scopes/wait';
import {isTerminal, STREAMS} from '../../core/output/console';
import {IS_WINDOWS, REOPENS_STREAMS} from '../../platform';
import type {Operation} from '../../core/operation';
import {findShell, isBash, noShellFor, throughShell, withoutShell} from './program';
import {isPosixShell} from './quoting/words';
import type {Request, Target, Wiring} from './request';
import {forWindowsShell} from './windows';
import type {Launch, Program} from '../../core/processes/launch';
import {supervise, type Ended, type Watch} from '../../core/processes/supervise';
import {placeFor} from '../../core/processes/place';
import {COMMAND_RULES} from './options';

const NAMES_A_STREAM = /\/dev\/(std(in|out|err)|fd\/)/;
const NAMES_STDIN = /\/dev\/(stdin|fd\/0)/;

function programsFor({form, options}: Request, {stdin}: Wiring, cwd: string, env: NodeJS.ProcessEnv): Program[] {
  const stdinIsSocket = (): boolean => typeof stdin === 'object' || (stdin === 'inherit' && statsOf(0).isSocket());
  const needsStdinPipe = REOPENS_STREAMS && NAMES_STDIN.test(form.text) && stdinIsSocket();
  if (form.argv && !needsStdinPipe) return [{file: form.argv[0]!, args: form.argv.slice(1)}];
  const given = options.shell ?? options.spawn?.shell;
  const mayBeDirect = given === undefined && (IS_WINDOWS || !options.spawn) && !needsStdinPipe;
  const direct = mayBeDirect ? withoutShell(form.text, env, cwd) : undefined;
  // A shell is needed only to say why the program did not start, so no time goes into finding the best.
  if (direct) return [direct, ...['bash', '/bin/bash', '/bin/sh'].map((shell) => throughShell(shell, form, {}))];
  const shell = typeof given === 'string' && !form.argv ? given : findShell(env, cwd);
  if (!shell) throw noShellFor(form);
  if (IS_WINDOWS) return [forWindowsShell(throughShell(shell, form, options), form, env)];
  if (needsStdinPipe && isPosixShell(shell)) {
    const text = form.argv ? `exec ${form.text}` : form.text;
    const piped = isBash(shell) ? `exec < <(exec cat 2>/dev/null); ${text}` : `cat | { ${text}\n}`;
    return [throughShell(shell, {...form, text: piped}, options)];
  }
  return [throughShell(shell, form, options)];
}

export const local: Target = {
  rules: COMMAND_RULES,
  *run(request: Request, wiring: Wiring, watch: Watch): Operation<Ended> {
    const {cwd, env} = placeFor(request.options);
    const {shell: _, signal: __, ...spawnOptions} = request.options.spawn ?? {};
    const needsRealPipes = REOPENS_STREAMS && !spawnOptions.stdio && NAMES_A_STREAM.test(request.form.text);
    const piped = {...wiring.piped};
    // By name, the runner's own stream would fail to open if it is a socket, and be emptied if it is a file.
    if (needsRealPipes && !request.options.interactive)
      for (const stream of STREAMS) piped[stream] ||= !isTerminal(stream);
    const programs = programsFor(request, wiring, cwd, env);
    const spec: Launch = {programs, options: {...spawnOptions, cwd, env}, stdin: wiring.stdin, piped, needsRealPipes};
    yield* heedSignals();
    return yield* supervise(spec, watch);
  },
};
