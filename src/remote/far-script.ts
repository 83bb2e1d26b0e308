// The text that a POSIX shell on the far side runs. It needs no bash there.
import {MARK_VARIABLE} from '../processes/ending/tree';
import {isPosixShell, quoteWords, singleQuoted} from '../processes/quoting/words';
import {shellFlags} from '../processes/program';
import type {Request} from '../processes/request';

/** The script comes as the first line of stdin, so that `ps` shows none of it on either side. */
export const BOOT = ['sh', '-c', 'read -r l && eval "$(printf %b "$l")"'];
/** The same for one script after another, none of which has input. */
export const BOOT_LOOP = ['sh', '-c', 'while read -r l; do (eval "$(printf %b "$l")") </dev/null; done'];

/** What the far side reports in place of a status when it has no such folder. */
export const NO_FOLDER = 'cwd';

export interface FarCommand {
  script: string;
  cwd?: string;
  env?: Record<string, unknown>;
}

export function asBootLine(script: string): string {
  const octal = (byte: string): string => `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `${Buffer.from(script)
    .toString('latin1')
    .replace(/[^ -[\]-~]/g, octal)}\n`;
}

/** A path that no program can take for an option, and that `cd` does not look up in CDPATH. */
export function farPath(path: string): string {
  return singleQuoted(path.startsWith('/') ? path : `./${path}`);
}

export function scriptFor({form, options}: Request): string {
  if (form.argv) return `exec ${quoteWords(form.argv)}`;
  const {shell} = options;
  const args = quoteWords([...(shell && !isPosixShell(shell) ? ['-c'] : shellFlags(form, options)), form.text]);
  if (shell) return `exec ${singleQuoted(shell)} ${args}`;
  return `set -- ${args}; command -v bash >/dev/null && exec bash --norc "$@"; exec sh "$@"`;
}

/**
 * Runs the command in its folder with its variables and its mark, and leaves its status in `$status`.
 * Its stderr is descriptor 3: the outer shell's own is shut, or it would announce a command that a signal has ended.
 */
export function withPlace({script, cwd, env = {}}: FarCommand, mark: string): string {
  const variables = Object.entries(env).map(([name, value]) => {
    if (!/^[a-z_]\w*$/i.test(name))
      throw new TypeError(`The variable ${name} cannot be sent: a shell allows only letters, digits and _ in a name.`);
    return value === undefined ? `unset ${name}` : `export ${name}=${singleQuoted(String(value))}`;
  });
  const inner = ['exec 2>&3 3>&-', ...variables, `export ${MARK_VARIABLE}="\${${MARK_VARIABLE}-}${mark}"`, script].join(
    '\n',
  );
  return `if ${cwd === undefined ? ':' : `cd ${farPath(cwd)}`}; then (${inner}\n); status=$?; else status=${NO_FOLDER}; fi`;
}

/**
 * Puts three markers on both streams: at the start, with the status, and when nothing holds the stream open any more.
 * A client's own status and words cannot be mistaken for these. The relays outlast the client, so a daemon does too.
 */
export function withMarkers(script: string, marker: string): string {
  return `mark() { printf '%s%s\\n' ${singleQuoted(marker)} "$1"; }
relay() { trap '' PIPE; cat 2>/dev/null || cat >/dev/null 2>&1; }
mark; mark >&2
{ { exec 4>&- 2>/dev/null
${script}
mark $status; mark $status >&3; } 3>&1 >&4 | relay >&2; } 4>&1 | relay
mark; mark >&2`;
}
