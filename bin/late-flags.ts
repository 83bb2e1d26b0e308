// Decides whose the flags after the script are. The column `late` of the table says which can be the runner's.
import {commandLine, splitAtDashes} from '../src/core/command-line';
import {captureStack, placeOf} from '../src/core/errors/place';
import {emit, listen} from '../src/core/events';
import {settings} from '../src/core/run';
import type {Part} from '../src/transform/outline/types';
import {spellingOf, valueOf, wrongUse, type Flag, type Flags, type Spelling} from './flags';
import {outlineOf, type ScriptOutline} from './outline';
import type {Script} from './script';

/** Whoever gives one of these does not expect a real run. */
const RUNS_NOTHING = ['--dry-run', '--check', '--list', '--help', '-h'];

export function readLateFlags(script: Script): Flags {
  const args = script.argv.slice(1);
  const [words] = splitAtDashes(args);
  let known: ScriptOutline | undefined;
  const outline = (): ScriptOutline => (known ??= outlineOf(script));
  const parts = (): Part[] => partsThatRun(outline(), words);
  commandLine.mayTakeValue = (flag) =>
    mayReadArguments(outline()) && !parts().some(({switches}) => switches.includes(flag));
  commandLine.namesTaskWithParameters = () =>
    outline().tasks.some(({name, hasParameters}) => hasParameters && (!name || isNamed(name, outline(), words)));

  const isHandedOn = (index: number): boolean => parts().some(({handsOnFrom = Infinity}) => index >= handsOnFrom);

  function isScripts({word, row}: Spelling, index: number): boolean {
    const name = (word.startsWith('--') ? word : row![0]).replace(/[-_]/g, '').toLowerCase();
    const some = (test: (part: Part) => boolean): boolean => parts().some(test);
    return (
      outline().readsArguments &&
      (some(({spelled}) => spelled.includes(word)) ||
        isHandedOn(index) ||
        (some(({callsParser}) => callsParser) && some(({named}) => named.includes(name))))
    );
  }

  const flags: Record<string, string | true> = {};
  for (const rest = [...words]; rest.length > 0;) {
    const index = words.length - rest.length;
    const arg = rest.shift()!;
    const spelling = spellingOf(arg);
    if (arg !== '--dry-run' && /^--?dry[-_]?run$/i.test(arg) && !isScripts({word: arg.replace(/^-\b/, '--')}, index))
      throw wrongUse(`There is no flag ${arg}. Did you mean --dry-run?`);
    const [name, flag] = spelling.row ?? [];
    if (!flag?.late || !hasUseFor(flag, outline()) || isScripts(spelling, index)) continue;
    flags[name!] = valueOf(spelling, flag, rest);
    commandLine.runnerFlags.set(arg, words.length - rest.length - index - 1);
  }

  const unread = args.find((arg) => RUNS_NOTHING.includes(arg) && !commandLine.runnerFlags.has(arg));
  if (unread && !mayReadArguments(outline()))
    throw wrongUse(`${unread} comes after the script, which reads no flags. Put it before the script's name.`);
  const dryRun = flags['dry-run'] ? -1 : words.indexOf('--dry-run');
  if (dryRun >= 0 && isHandedOn(dryRun) && !parts().some(({spelled}) => spelled.includes('--dry-run')))
    warnOfRealCommand();
  return flags;
}

/** The command that `argv` is handed on to may be one of several, or in a branch that is not taken. */
function warnOfRealCommand(): void {
  const stop = listen((event) => {
    if (event.type !== 'began' || event.span.kind !== 'command' || event.span.name.includes('--dry-run')) return;
    stop();
    const message =
      'This is no dry run: the script hands its arguments on, and runs a command without --dry-run. ' +
      "For a dry run, put the flag before the script's name.";
    if (!settings.dryRun) emit({type: 'warning', message, place: placeOf(captureStack())});
  });
}

function hasUseFor({late, sets}: Flag, {tasks, hasStages, isPartial, readsArguments}: ScriptOutline): boolean {
  if (late === 'anything' || tasks.length > 0 || (late === 'stages' && hasStages)) return true;
  // Files that show only at run time may define tasks, and then these two must run none.
  return isPartial && (!readsArguments || sets === 'help' || sets === 'list');
}

/** A package may read them for the script. */
function mayReadArguments({readsArguments, isPartial, loadsPackages}: ScriptOutline): boolean {
  return readsArguments || isPartial || loadsPackages;
}

function isNamed(task: string, {tasks, isPartial}: ScriptOutline, words: string[]): boolean {
  if (words.includes(task)) return true;
  const mayBeTask = (word: string): boolean =>
    !word.startsWith('-') && (isPartial || tasks.some(({name = word}) => name === word));
  return task === 'default' && !words.some(mayBeTask);
}

/** The top level, the tasks that are named, and all that these mention. */
function partsThatRun(outline: ScriptOutline, words: string[]): Part[] {
  const runs = ({task, variable}: Part): boolean =>
    task === undefined
      ? variable === undefined
      : outline.tasks.length === 0 || (!!task && isNamed(task, outline, words));
  const found = new Set(outline.parts.filter(runs));
  for (const {mentions} of found)
    for (const part of outline.parts) if (part.variable && mentions.includes(part.variable)) found.add(part);
  return [...found];
}
