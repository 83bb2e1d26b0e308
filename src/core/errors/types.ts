import {CANCELLATION_KEY} from '../../../plugin/protocol';

/** A position in an original source file. Both numbers start at 1. */
export interface Place {
  file: string;
  line: number;
  column?: number;
}

/** What a command left behind. */
export interface CommandFacts {
  /** The exit status, or 128 + n for signal n. */
  code: number;
  signal: NodeJS.Signals | null;
  command: string;
  stdout: string;
  stderr: string;
  /** Both streams, in the order of arrival. */
  all: string;
}

export class CommandError extends Error implements CommandFacts {
  declare code: number;
  declare signal: NodeJS.Signals | null;
  declare command: string;
  declare stdout: string;
  declare stderr: string;
  declare all: string;

  constructor(message: string, facts: CommandFacts) {
    super(message);
    Object.assign(this, facts);
  }
}

/** A server has answered with a status of 400 or more, or has not answered. */
export class RequestError extends Error {
  declare status?: number;
  declare headers?: Headers;
  /** The start of the body. */
  declare text?: string;
  /** Why there was no answer, such as `ECONNREFUSED`. */
  declare code?: string;
}

export class TimeoutError extends Error {
  readonly code = 124;
  readonly timedOut = true;
}

/** The command line is wrong, not the script. */
export class UsageError extends Error {}

/** Another machine could not be reached, which says nothing about the command. */
export class ConnectionError extends Error {}

/** Thrown through a cancelled scope. Compiled `catch` blocks let it pass. */
export class Cancellation extends Error {
  readonly [CANCELLATION_KEY] = true;

  constructor() {
    super('The scope was cancelled');
  }
}

const NAMED = {CommandError, RequestError, TimeoutError, UsageError, ConnectionError, Cancellation};
for (const [name, type] of Object.entries(NAMED)) type.prototype.name = name;

/** What the failure report needs, and a script does not. */
export interface Details {
  /** Where the fault is, if that is in a file and not in a call. */
  place?: Place;
  /** Output that nobody has seen. */
  hiddenOutput?: string;
  /** The error whose exit status this one takes. */
  statusFrom?: unknown;
  /** The message says it all: the script's position adds nothing. */
  isBrief?: boolean;
}

const details = new WeakMap<object, Details>();

export function withDetails<E extends Error>(error: E, more: Details): E {
  details.set(error, {...details.get(error), ...more});
  return error;
}

export function detailsOf(error: unknown): Details {
  return details.get(error as object) ?? {};
}

/** A fault in a script or a data file. */
export function faultAt(place: Place, reason: string): SyntaxError {
  const position = [place.file, place.line, place.column].filter(Boolean).join(':');
  return withDetails(new SyntaxError(`${position}: ${reason}`), {place});
}

/** What `using` throws when disposing fails after its block has. Node 20 has no class for it. */
export function isSuppressing(error: unknown): error is Error & {error: unknown; suppressed: unknown} {
  return error instanceof Error && error.name === 'SuppressedError';
}

export function statusOf(error: unknown): number {
  if (error instanceof CommandError || error instanceof TimeoutError) return error.code & 255 || 1;
  if (error instanceof UsageError) return 2;
  const {statusFrom = isSuppressing(error) ? error.suppressed : undefined} = detailsOf(error);
  return statusFrom === undefined ? 1 : statusOf(statusFrom);
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
