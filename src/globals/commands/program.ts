// Chooses what to start for the text of a command.
import {closeSync, openSync, readSync} from 'node:fs';
import {basename, isAbsolute} from 'node:path';
import {IS_WINDOWS, variable} from '../../platform';
import type {Form} from './forms';
import type {CommandOptions} from './options';
import {readSimple} from './quoting/simple';
import {isPosixShell} from './quoting/words';
import {directOnWindows, twinInNode} from './windows';
import {findProgram} from '../../core/processes/search-path';
import type {Program} from '../../core/processes/launch';

const BUILTINS = new Set(
  `. : alias bg bind break builtin caller cd command compgen complete compopt continue declare dirs disown enable eval
  exec exit export fc fg getopts hash help history jobs kill let local logout mapfile popd printf pushd pwd read
  readarray readonly return set shift shopt source suspend test times trap type typeset ulimit umask unalias unset
  wait`.split(/\s+/),
);
/** Without options, these do just the same as the system's programs of their names. */
const BUILTINS_WITH_TWINS = new Set(['true', 'false', 'echo']);
const CHANGES_BASH = /^(BASH_|BASHOPTS$|SHELLOPTS$|POSIXLY_CORRECT$|EXECIGNORE$|PS[12]$)/;

export function findShell(env: NodeJS.ProcessEnv, cwd: string): string | undefined {
  const find = (name: string): string | undefined =>
    findProgram(name, variable(env, 'PATH') ?? '', cwd, env) ??
    findProgram(name, `${process.env.PATH}${IS_WINDOWS ? '' : ':/bin:/usr/bin'}`, cwd);
  return find('bash') ?? find('sh');
}

export function noShellFor({text}: Form): Error {
  const fix = IS_WINDOWS
    ? 'Install Git for Windows (https://gitforwindows.org), or write simple commands, with Windows paths in quotes.'
    : 'Install one, set sh.shell, or use sh([program, …args]).';
  return new Error(
    `This command needs a shell, and neither bash nor sh was found: ${text.trim().split('\n')[0]}\n${fix}`,
  );
}

export function isBash(shell: string): boolean {
  return /^bash(\.exe)?$/i.test(basename(shell));
}

function shellFlags({isBlock}: Form, {strict}: CommandOptions): string[] {
  return [...(strict ? ['-euo', 'pipefail'] : isBlock ? ['-e'] : []), '-c', '--'];
}

/** Linux takes 128 KB in one argument and Git's bash 8 KB, but both take more in several. */
const PART_LENGTH = IS_WINDOWS ? 2000 : 30_000;
const PART = new RegExp(`[^]{1,${PART_LENGTH}}`, 'gu');

function inParts(text: string, shell: string): string[] {
  const parts = text.match(PART) ?? [];
  if (Buffer.byteLength(text) < 4 * PART_LENGTH) return [text];
  return [`eval "set --; ${parts.map((_, index) => `\${${index + 1}}`).join('')}"`, basename(shell), ...parts];
}

export function throughShell(shell: string, form: Form, options: CommandOptions): Program {
  if (/(^|\\)cmd(\.exe)?$/i.test(shell))
    return {file: shell, args: ['/d', '/s', '/c', `"${form.text}"`], isVerbatim: true};
  if (!isPosixShell(shell)) return {file: shell, args: ['-c', form.text]};
  // On a socket, bash believes that sshd has started it, and reads ~/.bashrc.
  const args = [...(isBash(shell) ? ['--norc'] : []), ...shellFlags(form, options), ...inParts(form.text, shell)];
  return {file: shell, args, argv0: basename(shell)};
}

/** The program that bash would replace itself with, if that is all that it would do. */
export function withoutShell(text: string, env: NodeJS.ProcessEnv, cwd: string): Program | undefined {
  const command = readSimple(text);
  const twin = IS_WINDOWS && command && twinInNode(command);
  if (twin) return twin;
  if (!command || BUILTINS.has(command.name) || command.name.startsWith('%')) return undefined;
  if (IS_WINDOWS) return directOnWindows(command, env, cwd, () => findShell(env, cwd) !== undefined);
  const {variables, name, args} = command;
  if (Object.keys(variables).length > 0) return undefined;
  const folders = env.PATH!.split(':');
  if (!folders.every((folder) => isAbsolute(folder)) || Object.keys(env).some((key) => CHANGES_BASH.test(key)))
    return undefined;
  const isTwin = BUILTINS_WITH_TWINS.has(name);
  if (isTwin && args.some((arg) => /^-|\\/.test(arg))) return undefined;
  const found = findProgram(name, isTwin ? '/usr/bin:/bin' : env.PATH!, cwd);
  if (!found || !startsByItself(found)) return undefined;
  const file = name.includes('/') ? name : found;
  return {file, args, argv0: name, env: {_: file, SHLVL: env.SHLVL ?? '0'}};
}

/** Bash runs any other file as a script of its own. */
function startsByItself(file: string): boolean {
  const start = Buffer.alloc(4);
  try {
    const descriptor = openSync(file, 'r');
    readSync(descriptor, start, 0, 4, 0);
    closeSync(descriptor);
  } catch {
    return false;
  }
  // A shebang, ELF, or the two kinds of Mach-O.
  return /^(2321|7f454c46|cffaedfe|cafebabe)/.test(start.toString('hex'));
}
