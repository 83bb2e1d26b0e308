// Reads standard input: whole, or lazily by lines.
import {isUtf8} from 'node:buffer';
import {decodeText, encodingOf, notUtf8} from '../../core/decode';
import {readChunksBlocking} from '../../core/descriptor';
import {step} from '../../core/steps/step';
import {cancellable, wait} from '../../core/scopes/wait';
import {DESCRIPTORS, NEWLINE} from '../../core/output/console';
import {linesOf} from '../commands/lines';
import type {Operation} from '../../core/operation';
import {once} from '../../core/once';
import {runState} from '../../core/run';

export const STDIN = 'stdin';

const chunks = once((): AsyncIterator<Buffer | string> => process.stdin[Symbol.asyncIterator]());

/** Gives nothing at the end. */
function nextChunk(): Operation<Buffer | void> {
  return wait({
    block: () => (runState.host.signals.lift(), readChunksBlocking(DESCRIPTORS.stdin).next().value),
    suspend: () =>
      cancellable((resolve, reject) => {
        (process.stdin.ref as (() => void) | undefined)?.call(process.stdin);
        chunks()
          .next()
          .then(({value}) => resolve(typeof value === 'string' ? Buffer.from(value) : value), reject);
        // After a cancelled read, an open stdin must not keep the script alive.
        return () => void (process.stdin.unref as (() => void) | undefined)?.call(process.stdin);
      }),
  });
}

const received: Buffer[] = [];

/** Each call gives the same text. */
export function* readStdin(): Operation<string> {
  for (let chunk; (chunk = yield* nextChunk());) received.push(chunk);
  return decodeText(Buffer.concat(received), STDIN);
}

export const stdin = step('stdin', readStdin);

/** Returns a function that gives the next lines that have come, and nothing at the end. */
export function stdinLines(): () => Operation<string[] | undefined> {
  let held: Buffer[] = [];
  let count = 0;
  let isOver = false;

  function decoded(bytes: Buffer): string[] {
    if (!isUtf8(bytes)) throw notUtf8(bytes, STDIN, count + 1);
    const lines = linesOf(count === 0 ? bytes.toString().replace(/^\uFEFF/, '') : bytes.toString());
    count += lines.length;
    return lines;
  }

  return function* () {
    if (isOver) return undefined;
    const chunk = yield* nextChunk();
    isOver = !chunk;
    if (!chunk) return decoded(Buffer.concat(held));
    if (count === 0 && held.length === 0 && encodingOf(chunk) !== 'utf-8') {
      // UTF-16 comes from files, not from endless streams, and is read whole.
      received.push(chunk);
      isOver = true;
      return linesOf(yield* readStdin());
    }
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (end === 0) return (held.push(chunk), []);
    const whole = Buffer.concat([...held, chunk.subarray(0, end)]);
    held = [chunk.subarray(end)];
    return decoded(whole);
  };
}
