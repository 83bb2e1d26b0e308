import {Duplex, Readable} from 'node:stream';
import {check, rule} from '../../core/errors/options';
import {isBytes} from './options';

const CHUNK = rule('a string or bytes', isBytes);

/** A second command would get what the first has left, and take it for the whole. */
const taken = new WeakSet<object>();

/** The script's own stdin and its sockets outlive a command. */
const isShared = (input: object): boolean => input instanceof Duplex || (input as {fd?: unknown}).fd === 0;

/** The bytes of a stream or an async iterable that is given as a command's input or a request's body. */
export function openInput(input: AsyncIterable<unknown>, owner: 'command' | 'request'): Readable {
  const isStream = input instanceof Readable;
  if (taken.has(input) || (isStream && input.readableEnded && input.readableDidRead)) {
    throw new Error(
      `The input of this ${owner} has been read already. Make a new stream for each ${owner} or attempt.`,
    );
  }
  if (isStream ? !isShared(input) : 'next' in input || 'getReader' in input) taken.add(input);
  const bytes =
    isStream && !input.readableObjectMode
      ? input
      : Readable.from(checked(input, owner === 'command' ? 'sh' : owner), {objectMode: false});
  // It may break before the command starts, which then hears of it.
  return isShared(bytes) ? bytes : bytes.on('error', () => {});
}

/** A command need not read all of it. */
export function closeInput(input: Readable): void {
  if (!isShared(input)) input.destroy();
}

async function* checked(chunks: AsyncIterable<unknown>, name: string): AsyncGenerator<unknown> {
  for await (const chunk of chunks) {
    check(`${name}: each piece of the input`, chunk, CHUNK);
    yield chunk;
  }
}
