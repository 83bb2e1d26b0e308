// A request to the end of its answer, with redirects and compression as `fetch` has them. It stands on node:http,
// which needs less time and memory. It runs on the main thread, or on the worker while that blocks.
import type {ClientRequest, IncomingMessage} from 'node:http';
import type {Readable, Transform} from 'node:stream';
import type {Zlib} from 'node:zlib';
import {send, type Hop, type Track} from './hop';

export interface Exchange extends Hop {
  /** The body is wanted as it comes, though it says that it is compressed. */
  keepsPacking?: boolean;
}

export interface Head {
  status: number;
  statusText: string;
  /** Names and values in turn. */
  headers: string[];
  /** Of the body as it will be received, if that is known. */
  size?: number;
}

/** Plain data, because an error would lose its code between threads. */
export interface Fault {
  message: string;
  code?: string;
  /** The origin of the proxy that was in the way. */
  proxy?: string;
}

export interface Listener {
  redirected(url: string): void;
  answered(head: Head): void;
  received(bytes: Buffer): void;
  ended(fault?: Fault): void;
}

type Unpacker = Transform & Zlib;

const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Any other header may hold a credential, as `x-api-key` and `private-token` do. */
const FOR_ANY_ORIGIN = /^(accept(-.*)?|content-.*|transfer-encoding|user-agent|range|cache-control|if-.*)$/;
const OF_THE_BODY = /^(content-.*|transfer-encoding)$/;

function afterRedirect(hop: Hop, status: number, location: string): Hop {
  // Node reads a header as latin1.
  const url = URL.parse(Buffer.from(location, 'latin1').toString(), hop.url);
  if (!url || !/^https?:$/.test(url.protocol)) throw new Error('it redirects to what is no http or https URL');
  const becomesGet = status === 303 ? hop.method !== 'HEAD' : status < 303 && hop.method === 'POST';
  const isSameOrigin = url.origin === new URL(hop.url).origin;
  const goesAlong = ([name]: [string, string]): boolean =>
    (isSameOrigin || FOR_ANY_ORIGIN.test(name)) && !(becomesGet && OF_THE_BODY.test(name));
  const headers = Object.fromEntries(Object.entries(hop.headers).filter(goesAlong));
  return {...hop, url: url.href, headers, ...(becomesGet && {method: 'GET', body: undefined})};
}

async function follow(first: Hop, track: Track, listener: Listener): Promise<IncomingMessage> {
  for (let hop = first, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await send(hop, track);
    const {location} = response.headers;
    if (!REDIRECTS.includes(response.statusCode!) || location === undefined) return response;
    // One that has arrived whole leaves its connection for the next.
    response[response.complete ? 'resume' : 'destroy']();
    hop = afterRedirect(hop, response.statusCode!, location);
    listener.redirected(hop.url);
  }
  throw new Error(`it redirects more than ${MOST_REDIRECTS} times`);
}

/** None if one of the codings is unknown: servers put all sorts in this header. */
function unpackersFor({headers}: IncomingMessage): Unpacker[] {
  const codings = headers['content-encoding']?.toLowerCase().match(/[^\s,]+/g);
  if (!codings) return [];
  const zlib = process.getBuiltinModule('node:zlib');
  const makers = new Map<string, () => Unpacker>([
    ['gzip', zlib.createGunzip],
    ['x-gzip', zlib.createGunzip],
    ['deflate', zlib.createInflate],
    ['br', zlib.createBrotliDecompress],
  ]);
  return codings.every((name) => makers.has(name)) ? codings.reverse().map((name) => makers.get(name)!()) : [];
}

function readBody(response: IncomingMessage, spec: Exchange, listener: Listener): Promise<void> {
  const {statusCode: status = 0, statusMessage: statusText = '', rawHeaders: headers} = response;
  const length = response.headers['content-length'];
  const isEmpty = spec.method === 'HEAD' || status === 204 || status === 304 || length === '0';
  const unpackers = isEmpty || (spec.keepsPacking && status < 400) ? [] : unpackersFor(response);
  const size = isEmpty ? 0 : length === undefined || unpackers.length > 0 ? undefined : Number(length);
  listener.answered({status, statusText, headers, size});
  return new Promise((resolve, reject) => {
    const brokeOff = (): void =>
      reject(Object.assign(new Error('the connection broke before the answer was whole'), {code: 'ECONNRESET'}));
    function damaged(error: NodeJS.ErrnoException): void {
      const hadNoBytes = error.code === 'Z_BUF_ERROR' && unpackers[0]!.bytesWritten === 0;
      if (hadNoBytes) resolve();
      else reject(new Error(`the compressed answer is damaged: ${error.message}`));
    }
    let body: Readable = response.on('error', brokeOff);
    // A body of no stated length ends with its connection, and only the socket tells how that ended.
    if (!isEmpty && length === undefined && !response.headers['transfer-encoding'])
      response.socket.on('error', brokeOff);
    for (const unpacker of unpackers) body = body.pipe(unpacker.on('error', damaged));
    body.on('data', listener.received).on('end', resolve);
  });
}

function faultOf(error: Error & Partial<Fault>): Fault {
  // A host with several addresses gives an error for each.
  const causes: Error[] = error instanceof AggregateError ? error.errors : [error];
  return {message: causes.map(({message}) => message.trim()).join(', '), code: error.code, proxy: error.proxy};
}

/** Returns how to stop it. The listener hears `ended` once, in any case, and nothing after that. */
export function exchange(spec: Exchange, listener: Listener): () => void {
  const requests: ClientRequest[] = [];
  let hasEnded = false;
  function end(fault?: Fault): void {
    if (hasEnded) return;
    hasEnded = true;
    // A server can answer before it has read the body.
    for (const request of requests) if (fault || !request.writableFinished) request.destroy();
    listener.ended(fault);
  }
  const track: Track = (request) => {
    requests.push(request.on('error', () => {}));
    request.on('timeout', () => end({message: `nothing came for ${spec.patience / 1000}s`, code: 'ETIMEDOUT'}));
    if (!hasEnded) return;
    request.destroy();
    throw new Error('It has been stopped.');
  };
  const whileOpen: Listener = {...listener, received: (bytes) => hasEnded || listener.received(bytes)};
  follow(spec, track, listener)
    .then((response) => (hasEnded ? undefined : readBody(response, spec, whileOpen)))
    .then(
      () => end(),
      (error: Error) => end(faultOf(error)),
    );
  return () => end({message: 'it was stopped'});
}
