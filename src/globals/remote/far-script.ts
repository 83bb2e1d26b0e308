// The text that a POSIX shell on the far side runs. It needs no bash there. Its variables have a prefix, because a
// command would see a change to one that its environment has too.
import {MARK_VARIABLE} from '../../core/processes/tree';
import {throughShell} from '../commands/program';
import {quoteWords, singleQuoted} from '../commands/quoting/words';
import type {Request} from '../commands/request';

const READ_LINE = 'read -r tooling_line';
const RUN_LINE = 'eval "$(printf %b "$tooling_line")"';

/** The script comes as the first line of stdin, so that `ps` shows none of it on either side. */
export const BOOT = ['sh', '-c', `${READ_LINE} && ${RUN_LINE}`];
/** The same for one script after another, none of which has input. */
export const BOOT_LOOP = ['sh', '-c', `while ${READ_LINE}; do (${RUN_LINE}) </dev/null; done`];

/** Where `withPlace` leaves the status. */
export const STATUS = '$tooling_status';
/** What the far side reports in place of a status when it cannot enter the folder. */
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

/**
 * A path that no program can take for an option, and that `cd` does not look up in CDPATH. As for scp, a leading `~/`
 * is the far home folder.
 */
export function farPath(path: string): string {
  // A shell would drop it, and go on with another path.
  if (path.includes('\0')) throw new TypeError(`A path cannot hold a null character: ${JSON.stringify(path)}`);
  if (/^~(\/|$)/.test(path)) return `"\${HOME?}"${singleQuoted(path.slice(1))}`;
  return singleQuoted(path.startsWith('/') ? path : `./${path}`);
}

export function scriptFor({form, options}: Request): string {
  const {shell} = options;
  if (form.argv) return `exec ${quoteWords(form.argv)}`;
  const args = quoteWords(throughShell(shell ?? 'sh', form, options).args);
  if (shell) return `exec ${singleQuoted(shell)} ${args}`;
  // As on this machine, a command's own PATH need not lead to a shell.
  const find = (name: string): string => `$(PATH=$PATH:$tooling_path; command -v ${name})`;
  return `set -- ${args}
command -v bash >/dev/null && exec bash --norc "$@"
tooling_bash=${find('bash')} && exec "$tooling_bash" --norc "$@"
exec "${find('sh')}" "$@"`;
}

function assignment([name, value]: [string, unknown]): string {
  if (!/^[a-z_]\w*$/i.test(name))
    throw new TypeError(`The variable ${name} cannot be sent: a shell allows only letters, digits and _ in a name.`);
  return value === undefined ? `unset ${name}` : `export ${name}=${singleQuoted(String(value))}`;
}

/**
 * Runs the command in its folder with its variables, and leaves its status in STATUS.
 * Its stderr is descriptor 3: the outer shells' own is shut, or they would announce a command that a signal has ended.
 *
 * Its parent is a shell that only bears the mark, since the command may clear or overwrite its own environment, as
 * `env -i` and many servers do. That shell reads its script from a pipe, so that `pgrep -f` does not match it.
 */
export function withPlace({script, cwd, env = {}}: FarCommand, mark: string): string {
  const variables = Object.entries(env).filter(([name]) => name !== MARK_VARIABLE);
  const command = ['exec <&5 2>&3 5<&- 3>&-', 'tooling_path=$PATH', ...variables.map(assignment), script].join('\n');
  const parent = `trap : HUP INT QUIT TERM; (${command}\n); exit`;
  return `if ${cwd === undefined ? ':' : `cd ${farPath(cwd)}`}; then
{ printf '%s\\n' ${singleQuoted(parent)} | ${MARK_VARIABLE}=\${${MARK_VARIABLE}-}${mark} sh; } 5<&0; tooling_status=$?
else tooling_status=${NO_FOLDER}; fi`;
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
mark ${STATUS}; mark ${STATUS} >&3; } 3>&1 >&4 | relay >&2; } 4>&1 | relay
mark; mark >&2`;
}
