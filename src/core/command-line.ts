// Who has taken which of the script's arguments. The command, `cli` and the tasks read them in that order.

export const commandLine = {
  /** The runner's flags among them, each with how many words follow it as its value. */
  runnerFlags: new Map<string, number>(),
  /** Whether the word after this flag of the script's can be its value. The command knows better, from the source. */
  mayTakeValue: (_flag: string): boolean => true,
  /** Whether they may name a task that has `arguments` or `options`, and is not defined yet. */
  namesTaskWithParameters: (): boolean => false,
  /** Which run this is, to `--resume`. `typed` is what followed `tooling`. Only a run of the command can be resumed. */
  started: undefined as {script: string; folder?: string; args: string[]; typed: string[]} | undefined,
  /** What `cli` has left for the tasks, and what it took although it could be the name of one. */
  afterCli: undefined as {left: string[]; doubtful: string[]} | undefined,
};

/** Splits at `--`, which stays with the second half. */
export function splitAtDashes(args: readonly string[]): [string[], string[]] {
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  return [args.slice(0, end), args.slice(end)];
}

/** @param isDeclared Tells the flags that a parser wants to see all the same. */
export function withoutRunnerFlags(args: readonly string[], isDeclared?: (flag: string) => boolean): string[] {
  const [words, rest] = splitAtDashes(args);
  const kept: string[] = [];
  for (let word; (word = words.shift()) !== undefined;) {
    const values = commandLine.runnerFlags.get(word);
    if (values === undefined || isDeclared?.(word.replace(/=.*/s, ''))) kept.push(word);
    else words.splice(0, values);
  }
  return [...kept, ...rest];
}
