// The runner's own words. They take the same way as the script's output, so they are labelled, masked and copied.
import {captureStack, placeOf} from '../errors/place';
import type {Place} from '../errors/types';
import type {StreamName} from '../output/console';
import {urgently} from '../output/copies';
import {describeError, describeWarning} from '../../reporters/failure';
import {surroundings} from './context';

export function say(text: string, stream: StreamName = 'stderr'): void {
  surroundings().outlet.write(stream, Buffer.from(text));
}

export function reportError(error: unknown, introduction = ''): void {
  urgently(() => say(introduction + describeError(error)));
}

const warned = new Set<string>();

export function warnOnce(message: string, place: Place | undefined = placeOf(captureStack())): void {
  const warning = describeWarning(message, place);
  if (!warned.has(warning)) say(warning);
  warned.add(warning);
}
