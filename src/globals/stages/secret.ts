import {takeOverStreams} from '../../core/lifetime/streams';
import {addSecret} from '../../core/output/secrets';

/** For whoever has stored a value that may be a secret now. */
export const afterSecret = new Set<() => void>();

/** All that `secret` has been given, as text and in order. */
export const givenSecrets = new Set<string>();

/** An unset variable passes through, so that a script can take an optional token. */
export function secret<Value extends string | number | bigint | Buffer | RegExp | null | undefined>(
  value: Value,
): Value {
  if (value === undefined || value === null) return value;
  // The message must not show the value.
  const isObject = Buffer.isBuffer(value) || value instanceof RegExp;
  if (!isObject && !['string', 'number', 'bigint'].includes(typeof value)) {
    throw new TypeError(
      `secret: the value must be a string or a regular expression, but its type is ${typeof value}. Give each string in it separately.`,
    );
  }
  takeOverStreams();
  addSecret(isObject ? value : String(value));
  givenSecrets.add(String(value));
  for (const listener of afterSecret) listener();
  return value;
}
