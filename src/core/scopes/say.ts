// The runner's own words. They take the same way as the script's output, so they are labelled, masked and copied.
import {captureStack, placeOf} from '../errors/place';
import type {Place} from '../errors/types';
import {emit} from '../events';
import type {StreamName} from '../output/console';
import {surroundings} from './context';

export function say(text: string, stream: StreamName = 'stderr'): void {
  surroundings().outlet.write(stream, Buffer.from(text));
}

const warned = new Set<string>();

export function warnOnce(message: string, place: Place | undefined = placeOf(captureStack())): void {
  const key = JSON.stringify([message, place?.file, place?.line, place?.column]);
  if (!warned.has(key)) emit({type: 'warning', message, place});
  warned.add(key);
}
