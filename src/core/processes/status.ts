// Exit statuses, as a shell gives them.

export function signalNumber(signal: NodeJS.Signals): number {
  return process.getBuiltinModule('node:os').constants.signals[signal];
}

/** For a process that the signal has ended. */
export function statusFor(signal: NodeJS.Signals): number {
  return 128 + signalNumber(signal);
}

const MISSING = {status: 127, reason: 'command not found'};

/** For a program that did not start, by the code of the error. */
export const START_FAILURES: Partial<Record<string, {status: number; reason: string}>> = {
  ENOENT: MISSING,
  ENOTDIR: MISSING,
  EACCES: {status: 126, reason: 'permission denied'},
};
