import {DURATION, type Duration} from '../../../core/duration';
import {ANYTHING, BOOLEAN, COUNT, isPlainObject, rule, type Rules} from '../../../core/errors/options';
import {isBytes} from '../../commands/options';

export type Body =
  string | ArrayBuffer | ArrayBufferView | URLSearchParams | FormData | Blob | AsyncIterable<string | Uint8Array>;

export interface RequestOptions {
  /** By default GET, or POST where there is a body. */
  method?: string;
  /** One that is `undefined` is left out. */
  headers?: Record<string, string | number | undefined> | Headers | Iterable<readonly [string, string]>;
  body?: Body;
  /** A value to send as JSON. */
  json?: unknown;
  /** For the whole request, with its redirects and its answer. */
  timeout?: Duration;
  /** Returns the result whatever its status. With no answer, the status is 0. */
  complex?: boolean;
  /** The request changes nothing, so a dry run sends it too. */
  readOnly?: boolean;
  /** The most bytes of the answer to keep. Past it the request fails. The default is 256 MB. */
  maxBuffer?: number;
  /** `request.json` reads integers past 2^53 whole. */
  bigint?: boolean;
}

export interface DownloadOptions extends RequestOptions {
  /** The hash that the file must have, in hexadecimal. */
  sha256?: string;
}

export interface RequestResult {
  status: number;
  /** There was an answer, with a status below 400. */
  ok: boolean;
  headers: Headers;
  text: string;
}

const isBody = (body: unknown): boolean =>
  isBytes(body) ||
  ArrayBuffer.isView(body) ||
  Symbol.asyncIterator in Object(body) ||
  /^\[object (ArrayBuffer|URLSearchParams|FormData|Blob|File)]$/.test(Object.prototype.toString.call(body));

export const REQUEST_RULES: Rules<RequestOptions> = {
  method: rule(
    "a method, such as 'PUT'",
    (method) => typeof method === 'string' && /^(?!connect$)[a-z-]+$/i.test(method),
  ),
  headers: rule(
    'an object of strings, or Headers',
    (headers) => isPlainObject(headers) || (typeof headers === 'object' && Symbol.iterator in Object(headers)),
  ),
  body: rule('a string, bytes, URLSearchParams, FormData, a Blob or a stream (for a value, use json)', isBody),
  json: ANYTHING,
  timeout: DURATION,
  complex: BOOLEAN,
  readOnly: BOOLEAN,
  maxBuffer: COUNT,
  bigint: BOOLEAN,
};

export const DOWNLOAD_RULES: Rules<DownloadOptions> = {
  ...REQUEST_RULES,
  sha256: rule('64 hexadecimal digits', (hash) => typeof hash === 'string' && /^[\da-f]{64}$/i.test(hash)),
};
