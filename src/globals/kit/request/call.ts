// Turns the arguments of a step into what is to be sent.
import {check, checkOptions, rule, show, type Rules} from '../../../core/errors/options';
import type {Operation} from '../../../core/operation';
import {mask} from '../../../core/output/secrets';
import {surroundings} from '../../../core/scopes/context';
import {VERSION} from '../../../platform';
import {payloadOf} from './body';
import {basicCredentials, type Hop} from './hop';
import type {RequestOptions} from './options';
import {proxyVariablesIn} from './proxy';

export interface Call<Options extends RequestOptions = RequestOptions> {
  url: URL;
  method: string;
  headers: Record<string, string>;
  options: Options;
  /** The URL as messages show it. */
  address: string;
}

/** As long as `fetch` waits for a silent server. */
const PATIENCE_MS = 300_000;

const HEADER_NAME = rule('one word', (name) => typeof name === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(name));

function headersOf(name: string, given: RequestOptions['headers'] = {}): Record<string, string> {
  const headers: Record<string, string> = Object.create(null);
  for (const entry of Symbol.iterator in given ? (given as Iterable<[string, unknown]>) : Object.entries(given)) {
    if (!Array.isArray(entry)) throw new TypeError(`${name}: each header in a list must be [name, value].`);
    const [key, value] = entry;
    check(`${name}: the name of a header`, key, HEADER_NAME);
    if (value === undefined) continue;
    const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() : undefined;
    // The value may be a credential, and is not shown.
    if (text === undefined || /[^\t -~\x80-\xff]/.test(text))
      throw new TypeError(`${name}: the header ${key} must be a number, or one line of Latin-1 text.`);
    const lower = key.toLowerCase();
    headers[lower] = lower in headers ? `${headers[lower]}${lower === 'cookie' ? ';' : ','} ${text}` : text;
  }
  return headers;
}

export function readCall<Options extends RequestOptions>(
  name: string,
  [target, given, ...more]: unknown[],
  rules: Rules<Options>,
): Call<Options> {
  const url = typeof target === 'string' || target instanceof URL ? URL.parse(String(target)) : null;
  if (!url || !/^https?:$/.test(url.protocol)) {
    const shown = show(typeof target === 'string' ? mask(target) : target).replace(/[^\s/']*@/, '');
    throw new TypeError(`${name}: the URL must be valid, and start with http:// or https://, but is ${shown}.`);
  }
  if (more.length > 0) throw new TypeError(`${name}: too many arguments. Give all options in one object.`);
  const options = checkOptions(name, given, rules);
  const bodies = [options.body, options.json].filter((body) => body !== undefined).length;
  const method = options.method?.toUpperCase() ?? (bodies > 0 ? 'POST' : 'GET');
  if (bodies > 1) throw new TypeError(`${name}: give either body or json, not both.`);
  if (bodies > 0 && isReading(method)) throw new TypeError(`${name}: ${method} sends no body. Use another method.`);
  const headers = headersOf(name, options.headers);
  const credentials = basicCredentials(url);
  if (credentials) headers.authorization ??= credentials;
  url.username = url.password = '';
  // Parsing may respell a secret, so the text that was given is shown if it can be.
  return {url, method, headers, options, address: credentials ? url.href : String(target)};
}

export function isReading(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}

export function titleOf({method, address}: Call): string {
  return `${method} ${address}`;
}

export function* firstHopOf({url, method, headers, options}: Call, defaults: Hop['headers']): Operation<Hop> {
  const {body, type, size} = yield* payloadOf(options);
  const all: Hop['headers'] = {accept: '*/*', 'user-agent': `tooling-js/${VERSION}`, ...defaults};
  if (type) all['content-type'] = type;
  Object.assign(all, headers);
  if (size !== undefined) all['content-length'] = String(size);
  else if (body && !all['content-length']) all['transfer-encoding'] = 'chunked';
  const {env} = surroundings();
  return {
    url: url.href,
    method,
    headers: all,
    body,
    proxies: proxyVariablesIn(env),
    checksCertificates: env.NODE_TLS_REJECT_UNAUTHORIZED !== '0',
    patience: options.timeout === undefined ? PATIENCE_MS : 0,
  };
}
