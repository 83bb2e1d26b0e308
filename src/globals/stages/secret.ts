import {takeOverStreams} from '../../core/lifetime/streams';
import {addSecret} from '../../core/output/secrets';

/** An unset variable passes through, so that a script can take an optional token. */
export function secret<Value extends string | number | bigint | Buffer | null | undefined>(value: Value): Value {
  if (value === undefined || value === null) return value;
  // The message must not show the value.
  if (!['string', 'number', 'bigint'].includes(typeof value) && !Buffer.isBuffer(value)) {
    throw new TypeError(
      `secret: the value must be a string, but its type is ${typeof value}. Give each string in it separately.`,
    );
  }
  takeOverStreams();
  addSecret(String(value));
  return value;
}
