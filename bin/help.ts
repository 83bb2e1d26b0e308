import {GLOBALS} from '../plugin/globals';
import {FLAGS, ROWS, type Flag} from './flags';

const WIDTH = 100;

function lateFlags(where: Flag['late']): string {
  return ROWS.flatMap(([name, {late}]) => (late === where ? `--${name}` : [])).join(' ');
}

export function helpText(): string {
  const flags = Object.entries(FLAGS).map(([name, flag]) => {
    const usage = `${'short' in flag ? `-${flag.short},` : '   '} --${name}${'takes' in flag ? ` <${flag.takes}>` : ''}`;
    return `  ${usage.padEnd(24)}  ${flag.help}`;
  });
  const globals = Object.keys(GLOBALS)
    .join(' ')
    .replace(new RegExp(`(.{1,${WIDTH - 2}})( |$)`, 'g'), '  $1\n');
  return `Runs JavaScript and TypeScript that reads like a shell script: no await, no imports.

Usage:
  tooling [flags] <script> [args…]    A .js, .ts or .md file, or an https URL
  tooling [flags] <script> [tasks…]   Run these tasks of the script, or else "default"
  tooling [flags] <tasks…>            Run these tasks of the nearest tasks.js
  tooling [flags] [- args…]           Read the script from stdin
  tooling [flags] -e <code> [args…]

Flags:
${flags.join('\n')}

These also work after the script, unless it reads them itself:
  In any script: ${lateFlags('anything')}
  With stages or tasks: ${lateFlags('stages')}
  With tasks: ${lateFlags('tasks')}

Globals:
${globals}
Environment:
  TOOLING_CACHE_DIR     Where compiled scripts, npm: packages and task records are kept
  NO_COLOR, FORCE_COLOR Turn colours off or on
  CI                    Questions take their default, or fail

Exit status:
  The status of a failed command, 124 after a timeout, 2 for wrong use, 13 if the script
  waits for what can never happen, and 1 for any other error.
`;
}
