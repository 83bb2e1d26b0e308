import {CommandError, TimeoutError, withDetails, type CommandFacts} from '../../core/errors/types';
import {millisecondsOf} from '../../core/duration';
import type {StreamName} from '../../core/output/console';
import {isSilent} from '../../core/output/copies';
import {mask} from '../../core/output/secrets';
import {showDuration} from '../../core/output/style';
import type {AnyResult} from './options';
import {titleOf, type Request} from './request';

const MOST_SHOWN = 2000;

/** The error for a command that did not succeed. */
export function failureOf({form, options, target, hidesStdout}: Request, result: AnyResult): Error {
  const {code, signal, stdout, stderr, all, timedOut} = result;
  const facts = {code, signal, command: form.text, stdout, stderr, all} as CommandFacts;
  const text = form.text.trim();
  const shown = text.length > MOST_SHOWN ? `${mask(text).slice(0, MOST_SHOWN)}…` : text;
  const subject = target.name ? `Command on ${target.name}` : 'Command';
  const limit = options.timeout === undefined ? result.duration : millisecondsOf(options.timeout);
  const error = timedOut
    ? Object.assign(new TimeoutError(`${subject} timed out after ${showDuration(limit)}: ${shown}`), facts)
    : new CommandError(`${subject} failed with status ${code}${signal ? ` (${signal})` : ''}: ${shown}`, facts);
  return withDetails(error, {hiddenOutput: String(options.quiet || isSilent() ? all : hidesStdout ? stdout : '')});
}

export function tooMuchOutput(request: Request, stream: StreamName, limit: number): Error {
  const fix = 'Raise maxBuffer, send the output to a file, or read it by lines from sh.start(…).';
  return new RangeError(
    `The ${stream} of this command is more than maxBuffer (${limit} bytes): ${titleOf(request)}\n${fix}`,
  );
}

const culprits = new WeakMap<AnyResult, [Request, AnyResult]>();

/** Notes that a result has failed only because the command that fed it did. */
export function blame(result: AnyResult, culprit: Request, itsResult: AnyResult): AnyResult {
  culprits.set(result, culprits.get(itsResult) ?? [culprit, itsResult]);
  return result;
}

export function succeeded(request: Request, result: AnyResult): AnyResult {
  if (!result.ok) throw failureOf(...(culprits.get(result) ?? [request, result]));
  return result;
}
