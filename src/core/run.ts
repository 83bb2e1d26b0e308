/** What the command line asks of this run. */
export const settings = {
  dryRun: false,
  verbose: false,
  /** List the tasks instead of running them. */
  list: false,
  /** Run tasks whose inputs are unchanged too. */
  force: false,
};

/** The globals that the loaded script files name. A file names its own before its first statement runs. */
export const namedGlobals = new Set<string>();
