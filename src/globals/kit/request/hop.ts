// One request and the head of its answer, straight or through a proxy.
import {once as nextEvent} from 'node:events';
import http, {type ClientRequest, type IncomingMessage} from 'node:http';
import type {RequestOptions} from 'node:https';
import {isIP, type Socket} from 'node:net';
import {unescape} from 'node:querystring';
import {Duplex, type Readable} from 'node:stream';
import {codeOf} from '../../../core/errors/types';
import {once} from '../../../core/once';
import {hostOf, portOf, proxyFor, type ProxyVariables} from './proxy';

export interface Hop {
  url: string;
  method: string;
  /** Their names are in lower case. */
  headers: Record<string, string>;
  /** Only bytes can go to another thread. */
  body?: Uint8Array | (() => Readable);
  proxies: ProxyVariables;
  checksCertificates: boolean;
  /** How long the server may be silent, in milliseconds. 0 is for ever. */
  patience: number;
}

/** Hears of each request as it is made, so that it can be destroyed. */
export type Track = (request: ClientRequest) => void;

const REPEATABLE = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'];

const https = (): typeof import('node:https') => process.getBuiltinModule('node:https');
const KEPT = {keepAlive: true, maxFreeSockets: 16, timeout: 5000};
const agents = {http: once(() => new http.Agent(KEPT)), https: once(() => new (https().Agent)(KEPT))};

export function basicCredentials({username, password}: URL): string | undefined {
  const pair = unescape(`${username}:${password}`);
  return pair === ':' ? undefined : `Basic ${Buffer.from(pair).toString('base64')}`;
}

const serverNameOf = (url: URL): string => (isIP(hostOf(url)) ? '' : hostOf(url));

function open(server: URL, options: RequestOptions, hop: Hop, track: Track): ClientRequest {
  const request = (server.protocol === 'https:' ? https() : http).request({
    host: hostOf(server),
    port: portOf(server),
    defaultPort: server.protocol === 'https:' ? 443 : 80,
    servername: serverNameOf(server),
    rejectUnauthorized: hop.checksCertificates,
    timeout: hop.patience,
    ...options,
  });
  track(request);
  return request;
}

async function tunnel(proxy: URL, url: URL, credentials: object, hop: Hop, track: Track): Promise<Socket> {
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = {host: path, ...credentials};
  const request = open(proxy, {method: 'CONNECT', path, headers, agent: false}, hop, track).end();
  const [{statusCode, statusMessage}, socket] = (await nextEvent(request, 'connect')) as [IncomingMessage, Socket];
  if (statusCode! >= 300) {
    socket.destroy();
    throw new Error(`it answered ${statusCode} ${statusMessage}`);
  }
  const identity = {host: hostOf(url), servername: serverNameOf(url), rejectUnauthorized: hop.checksCertificates};
  // Node 24 refuses a socket on which bytes are waiting, as those of the handshake may be. It cannot see them in this.
  const stream = Duplex.from({readable: socket.setTimeout(0), writable: socket});
  return process
    .getBuiltinModule('node:tls')
    .connect({socket: stream, ...identity})
    .setTimeout(hop.patience);
}

export async function send(hop: Hop, track: Track): Promise<IncomingMessage> {
  const {method, headers, body} = hop;
  const url = new URL(hop.url);
  const proxy = proxyFor(url, hop.proxies);
  const server = proxy ?? url;
  // A kept connection may have been closed meanwhile, so only what can be sent again goes on one.
  const isRepeatable = REPEATABLE.includes(method) && typeof body !== 'function';
  const agent = isRepeatable && agents[server.protocol === 'https:' ? 'https' : 'http']();
  const path = url.pathname + url.search;
  const password = proxy && basicCredentials(proxy);
  const credentials = password ? {'proxy-authorization': password} : {};
  const blameProxy = (error: unknown): never => {
    throw Object.assign(error as Error, {proxy: proxy?.origin});
  };

  let request: ClientRequest;
  if (!proxy) {
    request = open(url, {method, path, headers, agent}, hop, track);
  } else if (url.protocol === 'http:') {
    const all = {host: url.host, ...credentials, ...headers};
    request = open(proxy, {method, path: url.origin + path, headers: all, agent}, hop, track);
  } else {
    const socket = await tunnel(proxy, url, credentials, hop, track).catch(blameProxy);
    request = open(url, {method, path, headers, createConnection: () => socket}, hop, track);
  }

  try {
    return await new Promise((resolve, reject) => {
      request.on('response', resolve).on('error', reject);
      request.on('close', () => reject(new Error('the connection closed without an answer')));
      if (typeof body !== 'function') return void request.end(body);
      // A server must not take a part of the body for the whole.
      const source = body().on('error', (error) => request.destroy(error));
      source.pipe(request).on('close', () => source.destroy());
    });
  } catch (error) {
    if (request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '')) return send(hop, track);
    return blameProxy(error);
  }
}
