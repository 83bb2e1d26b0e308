// What the steps that write data are given, for when it does not go to a file.
import {check, rule} from '../../core/errors/options';
import {surroundings} from '../../core/scopes/context';
import {DESCRIPTORS, STREAMS, type StreamName} from '../../core/output/console';

const DATA = rule('a string or bytes', (data) => typeof data === 'string' || ArrayBuffer.isView(data));

export function takesData(name: string): boolean {
  return ['appendFile', 'write', 'writeFile', 'writev'].includes(name);
}

export function bytesOf(name: string, [, data, ...rest]: unknown[]): Buffer {
  if (name === 'writev') return Buffer.concat((data as unknown[]).map((part) => bytesOf('write', [0, part])));
  check(`${name}: the data`, data, DATA);
  if (!ArrayBuffer.isView(data)) {
    const options = (name === 'write' ? rest[1] : rest[0]) as BufferEncoding | {encoding?: BufferEncoding} | null;
    return Buffer.from(data as string, (typeof options === 'object' ? options?.encoding : options) ?? undefined);
  }
  const whole = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  if (name !== 'write') return whole;
  const part = typeof rest[0] === 'object' && rest[0] ? rest[0] : {offset: rest[0], length: rest[1]};
  const {offset, length} = part as {offset?: number | null; length?: number | null};
  return whole.subarray(offset ?? 0).subarray(0, length ?? undefined);
}

export function resultOfWrite(name: string, args: unknown[]): unknown {
  return name.endsWith('File') ? undefined : {bytesWritten: bytesOf(name, args).length, buffer: args[1]};
}

export function streamAt(target: unknown): StreamName | undefined {
  const spellings = (name: StreamName): unknown[] => [
    DESCRIPTORS[name],
    `/dev/${name}`,
    `/dev/fd/${DESCRIPTORS[name]}`,
  ];
  return STREAMS.find((name) => spellings(name).includes(target));
}

/** The run's own stdout and stderr are output like any other: masked, labelled and copied. */
export function writeAsOutput(stream: StreamName, name: string, args: unknown[]): unknown {
  surroundings().outlet.write(stream, bytesOf(name, args));
  return resultOfWrite(name, args);
}
