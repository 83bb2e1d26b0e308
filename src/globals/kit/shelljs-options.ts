// The options of `shell.exec` and `shell.cmd`, as options of `sh`.
import type {ExecOptions} from 'shelljs';
import {warnOnce} from '../../core/scopes/say';
import type {CommandOptions} from '../commands/options';

/** ShellJS hands those of `cmd` to execa. */
export type CmdOptions = ExecOptions & {extendEnv?: boolean};

const KNOWN_TO_CMD = new Set('cwd env extendEnv fatal gid killSignal maxBuffer silent timeout uid'.split(' '));

export function optionsOfExec(given: ExecOptions): CommandOptions {
  const {silent, cwd, env, timeout, killSignal, maxBuffer, encoding, shell, uid, gid} = given;
  const spawn = Object.entries({env, uid, gid}).filter(([, value]) => value !== undefined && value !== null);
  return {
    quiet: silent,
    cwd,
    timeout: timeout || undefined,
    killSignal,
    maxBuffer,
    encoding: encoding ?? undefined,
    shell,
    spawn: spawn.length > 0 ? Object.fromEntries(spawn) : undefined,
  } as CommandOptions;
}

/** Unlike that of `exec`, its `env` adds to the environment. */
export function optionsOfCmd(given: CmdOptions): CommandOptions {
  for (const name of Object.keys(given))
    if (!KNOWN_TO_CMD.has(name)) warnOnce(`shell.cmd ignores the option ${name}. Use sh([program, …args], options).`);
  const options: CmdOptions = Object.fromEntries(Object.entries(given).filter(([name]) => KNOWN_TO_CMD.has(name)));
  const {env, extendEnv = true, silent = true} = options;
  return extendEnv
    ? {...optionsOfExec({...options, silent, env: undefined}), env}
    : optionsOfExec({...options, silent, env: env ?? {}});
}
