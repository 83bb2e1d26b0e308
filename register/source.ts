import {readFileSync, statSync} from 'node:fs';
import {shortPath} from '../src/core/errors/place';
import {faultAt, withDetails} from '../src/core/errors/types';
import {decodeText} from '../src/core/decode';
import {MOST_SOURCE_BYTES, tooLarge, type SourceFault} from '../src/transform/faults';

/** Turns a fault that the compiler has found into an error that the failure report can show. */
export function reportable(error: unknown, file: string): unknown {
  // The compiler is a bundle of its own, so `instanceof` does not know its errors.
  const {reason, position} = (error ?? {}) as Partial<SourceFault>;
  if (reason === undefined) return error;
  return position
    ? faultAt({file, ...position}, reason)
    : withDetails(new Error(`${shortPath(file)}: ${reason}`), {isBrief: true});
}

export function checkSize(bytes: number, file: string): void {
  if (bytes > MOST_SOURCE_BYTES) throw reportable(tooLarge(file), file);
}

export function readSource(file: string): string {
  checkSize(statSync(file).size, file);
  return decodeText(readFileSync(file), file);
}
