import {inspect} from 'node:util';
import {shortPath} from './place';
import {CommandError, ConnectionError, detailsOf, RequestError, TimeoutError, UsageError} from './types';

const SPEAK_FOR_THEMSELVES = [CommandError, RequestError, TimeoutError, UsageError, ConnectionError];

/** What was thrown, as a sentence. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return `Uncaught ${inspect(error, {maxStringLength: null, breakLength: Infinity})}`;
  const {place, isBrief} = detailsOf(error);
  const message = place ? error.message.replace(place.file, () => shortPath(place.file)) : String(error.message);
  return isBrief || SPEAK_FOR_THEMSELVES.some((type) => error instanceof type) ? message : `${error.name}: ${message}`;
}
