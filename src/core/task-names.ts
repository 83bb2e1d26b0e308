/** The words up to the first that starts with `-`. */
export function taskNamesIn(args: readonly string[]): string[] {
  const end = args.findIndex((arg) => arg.startsWith('-'));
  return args.slice(0, end < 0 ? args.length : end);
}
