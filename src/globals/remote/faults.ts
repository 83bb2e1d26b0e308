// The errors of a connection. None of them has a status that could pass for a command's.
import {ConnectionError} from '../../core/errors/types';
import type {Exit} from '../../core/processes/launch';

const linesWithWords = (text: string): string[] => text.split(/[\r\n]+/).filter((line) => /\w/.test(line));

function endOfClient({code, signal, failure}: Exit): string {
  if (failure) return `the client did not start: ${failure.message}`;
  return `the client ended with ${signal ?? `status ${code}`}`;
}

/** The end of what a client has said, or else how it ended. */
export function lastWords(said: string, exit: Exit): string {
  return linesWithWords(said).slice(-6).join('\n') || endOfClient(exit);
}

export function unreachable(name: string, cause: string): Error {
  const needsPassword = /^sudo(-rs)?: .*(password|authentication) is required/m.test(cause);
  const fix = needsPassword ? '\nThe option sudo needs a NOPASSWD rule in sudoers that allows sh.' : '';
  return new ConnectionError(`Cannot reach ${name}: ${cause}${fix}`);
}

/** @param stderr The client and the command share it, so it may not be the cause. */
export function connectionLost(name: string, exit: Exit, stderr = ''): Error {
  const lastLine = linesWithWords(stderr).at(-1);
  return new ConnectionError(
    `The connection to ${name} was lost while a command ran, so its outcome is unknown: ${endOfClient(exit)}.` +
      (lastLine ? ` The last line on stderr was: ${lastLine}` : ''),
  );
}
