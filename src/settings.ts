/** What the command line asks of this run. */
export const settings = {
  dryRun: false,
  verbose: false,
  /** List the tasks instead of running them. */
  list: false,
  /** Run tasks whose inputs are unchanged too. */
  force: false,
};
