// What Node's own tools need to know of script files: its debugger, its coverage and its watch mode.
const {NODE_V8_COVERAGE, NODE_OPTIONS = '', WATCH_REPORT_DEPENDENCIES} = process.env;

/** Whether a debugger may attach, or coverage is measured. */
export function isDebugged(): boolean {
  if (NODE_V8_COVERAGE) return true;
  // Loading node:inspector takes time. Without a flag, only code that has loaded it can have opened it.
  const {execArgv, moduleLoadList = []} = process as NodeJS.Process & {moduleLoadList?: string[]};
  const mayBeOpen =
    [NODE_OPTIONS, ...execArgv].some((flags) => flags.includes('--inspect')) ||
    moduleLoadList.includes('NativeModule inspector');
  return mayBeOpen && process.getBuiltinModule('node:inspector').url() !== undefined;
}

/** `node --watch` hears only of the files that Node's loaders read. This is the message that they send. */
export function reportToWatchMode(file: string): void {
  if (WATCH_REPORT_DEPENDENCIES) process.send?.({'watch:require': [file]});
}
