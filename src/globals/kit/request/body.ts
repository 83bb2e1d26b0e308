// What a request sends.
import {Readable} from 'node:stream';
import {show} from '../../../core/errors/options';
import {isBlocking, isThenable, type Operation} from '../../../core/operation';
import {awaited} from '../../../core/scopes/interrupt';
import {needsEventLoop} from '../../../core/scopes/wait';
import {uniqueName} from '../../../core/scratch';
import {openInput} from '../../commands/input';
import type {Hop} from './hop';
import type {RequestOptions} from './options';

export interface Payload {
  body?: Hop['body'];
  type?: string;
  size?: number;
}

function ofBytes(bytes: string | Uint8Array, type?: string): Payload {
  const body = typeof bytes === 'string' ? Buffer.from(bytes) : bytes;
  return {body, type, size: body.length};
}

function jsonOf(value: unknown): string {
  // Node 20 has no other way to write a bigint as a number.
  const mark = uniqueName();
  const json = JSON.stringify(value, (_, item: unknown) => {
    if (isThenable(item)) throw new TypeError('request: the option json holds a promise. Use wait(…) or await first.');
    return typeof item === 'bigint' ? `${mark}${item}${mark}` : item;
  }) as string | undefined;
  if (json === undefined) throw new TypeError(`request: ${show(value)} cannot be sent as JSON.`);
  return json.replaceAll(`"${mark}`, '').replaceAll(`${mark}"`, '');
}

export function* payloadOf({body, json}: RequestOptions): Operation<Payload> {
  if (json !== undefined) return ofBytes(jsonOf(json), 'application/json');
  if (body === undefined) return {};
  if (typeof body === 'string') return ofBytes(body, 'text/plain;charset=UTF-8');
  if (body instanceof ArrayBuffer) return ofBytes(new Uint8Array(body));
  if (ArrayBuffer.isView(body)) return ofBytes(new Uint8Array(body.buffer, body.byteOffset, body.byteLength));
  if (body instanceof URLSearchParams) return ofBytes(String(body), 'application/x-www-form-urlencoded;charset=UTF-8');
  if (isBlocking()) throw needsEventLoop('A stream, a Blob or FormData as the body');
  if (body instanceof Blob)
    return {body: () => Readable.from(body.stream()), type: body.type || undefined, size: body.size};
  if (Symbol.asyncIterator in body) return {body: () => openInput(body as AsyncIterable<unknown>, 'request')};
  const form = new Response(body);
  const bytes = (yield* awaited(form.arrayBuffer())) as ArrayBuffer;
  return ofBytes(new Uint8Array(bytes), form.headers.get('content-type')!);
}
