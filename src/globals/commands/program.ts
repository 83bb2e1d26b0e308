// Chooses what to start for the text of a command.
import {closeSync, openSync, readSync} from 'node:fs';
import {basename, isAbsolute} from 'node:path';
import {IS_WINDOWS} from '../../platform';
import type {Form} from './forms';
import type {CommandOptions} from './options';
import {isPlainWord, isPosixShell} from './quoting/words';
import {findProgram, pathName} from '../../core/processes/search-path';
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

export function defaultShell(env: NodeJS.ProcessEnv, cwd: string): string {
  const find = (name: string): string | undefined =>
    findProgram(name, env[pathName(env)] ?? '', cwd) ??
    findProgram(name, `${process.env.PATH}${IS_WINDOWS ? '' : ':/bin:/usr/bin'}`, cwd);
  const shell = find('bash') ?? find('sh');
  if (!shell)
    throw new Error('Neither bash nor sh is on PATH. Install one, set sh.shell, or use sh([program, …args]).');
  return shell;
}

export function isBash(shell: string): boolean {
  return /^bash(\.exe)?$/i.test(basename(shell));
}

function shellFlags({isBlock}: Form, {strict}: CommandOptions): string[] {
  return [...(strict ? ['-euo', 'pipefail'] : isBlock ? ['-e'] : []), '-c', '--'];
}

/** Linux takes 128 KB in one argument, and far more in several. */
const PART = /[^]{1,30000}/gu;

function inParts(text: string, shell: string): string[] {
  const parts = text.match(PART) ?? [];
  if (IS_WINDOWS || Buffer.byteLength(text) < 4 * 30_000) return [text];
  return [`eval "set --; ${parts.map((_, index) => `\${${index + 1}}`).join('')}"`, basename(shell), ...parts];
}

export function throughShell(shell: string, form: Form, options: CommandOptions): Program {
  if (/(^|\\)cmd(\.exe)?$/i.test(shell))
    return {file: shell, args: ['/d', '/s', '/c', `"${form.text}"`], isVerbatim: true};
  if (!isPosixShell(shell)) return {file: shell, args: ['-c', form.text]};
  // On a socket, bash believes that sshd has started it, and reads ~/.bashrc.
  const args = [...(isBash(shell) ? ['--norc'] : []), ...shellFlags(form, options), ...inParts(form.text, shell)];
  return {file: shell, args, argv0: IS_WINDOWS ? undefined : basename(shell)};
}

/** The program that bash would replace itself with, if that is all that it would do. */
export function withoutShell(text: string, env: NodeJS.ProcessEnv, cwd: string): Program | undefined {
  const words = text.match(/'[^']*'(?=[ \t]|$)|[^ \t]+/g) ?? [];
  const [name, ...args] = words.map((word) => (/^'[^']*'$/.test(word) ? word.slice(1, -1) : word));
  const isSimple = words.every(
    (word, index) => isPlainWord(word) || (index > 0 && /^('[^']*'|[\w=.,/:-]+)$/.test(word)),
  );
  if (IS_WINDOWS || !name || !isSimple || BUILTINS.has(name) || name.startsWith('%')) return undefined;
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
