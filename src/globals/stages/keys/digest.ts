import {createHash, type Hash} from 'node:crypto';

export const newHash = (): Hash => createHash('sha256');

/** Short, and fit for a file name on any system. */
export const finishHash = (hash: Hash): string => hash.digest('hex').slice(0, 32);

export function digestOf(data: string | Uint8Array): string {
  return finishHash(newHash().update(data));
}
