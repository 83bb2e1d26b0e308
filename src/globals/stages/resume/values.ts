// The value of a stage, as the record keeps it.
import {inspect, isDeepStrictEqual} from 'node:util';
import {hasSecrets, mask} from '../../../core/output/secrets';
import {quietly} from '../../../core/quietly';

const v8 = (): typeof import('node:v8') => process.getBuiltinModule('node:v8');

export const unpack = (packed: string): unknown => v8().deserialize(Buffer.from(packed, 'base64'));

/** Gives nothing if the value would not come back as it is. */
export function pack(value: unknown): string | undefined {
  return quietly(() => {
    const packed = v8().serialize(value).toString('base64');
    return isDeepStrictEqual(unpack(packed), value) ? packed : undefined;
  });
}

/** An older Node cannot read what a newer one has packed. */
export function canUnpack(packed: string): boolean {
  return quietly(() => [unpack(packed)]) !== undefined;
}

export function holdsSecret(packed: string): boolean {
  if (!hasSecrets()) return false;
  const bytes = Buffer.from(packed, 'base64');
  // The bytes show what a buffer holds, and the text shows numbers and strings that are not ASCII.
  const text = inspect(unpack(packed), {
    depth: null,
    maxArrayLength: null,
    maxStringLength: null,
    breakLength: Infinity,
  });
  return [bytes.toString(), bytes.toString('latin1'), text].some((spelling) => mask(spelling) !== spelling);
}
