// `--check`: reports the faults of a script and of the script files that it loads, and runs nothing.
import {showPlace} from '../src/core/errors/place';
import {say} from '../src/core/scopes/say';
import {oneLine, paint} from '../src/core/output/style';
import {findShell, isBash} from '../src/globals/commands/program';
import {fillTemplate, literalText} from '../src/globals/commands/quoting/template';
import {isPosixShell} from '../src/globals/commands/quoting/words';
import {runTool} from '../src/core/processes/tool';
import type {Operation} from '../src/core/operation';
import type {Finding, LiteralCommand} from '../src/transform/inspect/findings';
import {inspectWithImports} from './inspections';
import type {Script} from './script';

/** Returns whether it found no error. */
export function* checkScript(script: Script, shell?: string): Operation<boolean> {
  const inspections = inspectWithImports(script);
  const made = [...inspections.values()].flatMap(({madeGlobals}) => madeGlobals);
  const defined = new Set<string | undefined>([...made, ...(script.isExpression ? ['x', 'i'] : [])]);
  const counts = {error: 0, warning: 0};
  for (const [file, {findings: found, commands}] of inspections) {
    const findings = found.filter(({undefinedName}) => !defined.has(undefinedName));
    // Only a POSIX shell is known to take `-n`.
    if (!shell || isPosixShell(shell))
      for (const command of commands) findings.push(...(yield* shellFaults(command, shell)));
    for (const {level, message, line, column} of findings.sort((a, b) => a.line - b.line)) {
      counts[level]++;
      say(
        `${oneLine(showPlace({file, line, column}))}: ${paint(level === 'error' ? 'red' : 'yellow', level)}: ${oneLine(message)}\n`,
      );
    }
  }
  const totals = Object.entries(counts).filter(([, count]) => count > 0);
  if (totals.length > 0)
    say(`${totals.map(([level, count]) => `${count} ${level}${count === 1 ? '' : 's'}`).join(', ')}\n`);
  return counts.error === 0;
}

function* shellFaults(
  {parts, isTagged, extraLines, line, column}: LiteralCommand,
  given?: string,
): Operation<Finding[]> {
  let text: string;
  try {
    // A number is the value that the most places accept.
    text = isTagged
      ? fillTemplate(
          parts.map(literalText),
          parts.slice(1).map(() => 1),
        )
      : parts[0]!;
  } catch (error) {
    return [{line, column, level: 'error', message: (error as Error).message}];
  }
  const shell = given ?? findShell(process.env, process.cwd());
  if (!shell) return [];
  // A command can turn extended patterns on, which `-n` would not notice.
  const flags = isBash(shell) && text.includes('extglob') ? ['-O', 'extglob'] : [];
  const {ok, stderr} = yield* runTool([shell, ...flags, '-n'], {input: text, env: {LC_ALL: 'C', BASH_ENV: undefined}});
  if (ok) return [];
  const [, within = '1', reason = stderr.trim()] = /(\d+): (.*)/.exec(stderr) ?? [];
  const offset = Math.min(Number(within) - 1, extraLines);
  return [
    {
      line: line + offset,
      column: offset === 0 ? column : undefined,
      level: 'error',
      message: `The shell cannot read this command: ${reason}`,
    },
  ];
}
