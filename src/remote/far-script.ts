// The text that a POSIX shell on the far side runs. It needs no bash there.
import {MARK_VARIABLE} from '../processes/ending/tree';
import {isPosixShell, quoteWords, singleQuoted} from '../processes/quoting/words';
import {shellFlags} from '../processes/program';
import type {Request} from '../processes/request';

/** The script comes as the first line of stdin, so that `ps` shows none of it on either side. */
export const BOOT = ['sh', '-c', 'read -r l && eval "$(printf %b "$l")"'];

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

/** Runs the command in its folder with its variables and its mark, and leaves its status in `$status`. */
export function withPlace({script, cwd, env = {}}: FarCommand, mark: string): string {
  const variables = Object.entries(env).map(([name, value]) => {
    if (!/^[a-z_]\w*$/i.test(name))
      throw new TypeError(`The variable ${name} cannot be sent: a shell allows only letters, digits and _ in a name.`);
    return value === undefined ? `unset ${name}` : `export ${name}=${singleQuoted(String(value))}`;
  });
  const inner = ['exec 2>&3 3>&-', ...variables, `export ${MARK_VARIABLE}="\${${MARK_VARIABLE}-}${mark}"`, script].join(
    '\n',
  );
  // The outer shell is kept quiet, or it would announce a command that a signal has ended.
  return `exec 3>&2 2>/dev/null
if ${cwd === undefined ? ':' : `cd ${farPath(cwd)}`}; then (${inner}\n); status=$?; else status=${NO_FOLDER}; fi`;
}

/** Marks the start and the end on both streams. A client's own status and words cannot be mistaken for these. */
export function withMarkers(script: string, marker: string): string {
  const print = (status: string, to: number): string => `printf '%s%s\\n' ${singleQuoted(marker)} ${status} >&${to}`;
  return [print("''", 1), print("''", 2), script, print('$status', 1), print('$status', 3)].join('\n');
}
