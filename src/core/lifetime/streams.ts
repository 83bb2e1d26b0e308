// Sends what the script writes to `process.stdout` and `process.stderr` through the outlet of its scope.
import {isTemplate} from '../errors/options';
import {emit} from '../events';
import {STREAMS, writeToConsole, type StreamName} from '../output/console';
import {isDelivering} from '../output/copies';
import {surroundings} from '../scopes/context';

type Stream = NodeJS.WriteStream & {_handle?: {setBlocking?(blocking: boolean): void}};

/** Node makes each stream when it is first used, which takes a while. That stays so. */
export function routeStreams(): void {
  for (const name of STREAMS) {
    const original = Object.getOwnPropertyDescriptor(process, name)!;
    Object.defineProperty(process, name, {
      ...original,
      get(): Stream {
        Object.defineProperty(process, name, original);
        return route(process[name], name);
      },
    });
  }
}

/** Reaches the streams that `console` had got hold of before the script began. */
export function takeOverStreams(): void {
  for (const name of STREAMS) void process[name];
}

function route(stream: Stream, name: StreamName): Stream {
  // Node has made the pipe non-blocking, for the commands that share it too.
  stream._handle?.setBlocking?.(true);
  stream._writev = undefined;
  stream._write = (chunk: string | Buffer, encoding, done): void => {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;
    if (isDelivering()) writeToConsole(name, bytes);
    else {
      const {outlet, span} = surroundings();
      emit({type: 'output', within: span, bytes});
      outlet.write(name, bytes);
    }
    done();
  };
  return stream;
}

export function print(...values: unknown[]): void {
  void process.stdout;
  const [parts, ...rest] = values;
  if (isTemplate(parts)) console.log(String.raw({raw: parts}, ...rest));
  else console.log(...values);
}
