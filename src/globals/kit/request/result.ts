// What a script gets of a request: a result or an error.
import {isUtf8} from 'node:buffer';
import {millisecondsOf} from '../../../core/duration';
import {RequestError, TimeoutError} from '../../../core/errors/types';
import {mask} from '../../../core/output/secrets';
import {showDuration} from '../../../core/output/style';
import {titleOf, type Call} from './call';
import type {Head} from './exchange';
import type {RequestResult} from './options';
import {isOk, type Outcome} from './perform';

const MOST_SHOWN = 1000;
const UNKNOWN_AUTHORITY = /SELF_SIGNED|UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/;

function headersOf(head: Head | undefined): Headers {
  const headers = new Headers();
  head?.headers.forEach((text, at, all) => at % 2 === 1 && headers.append(all[at - 1]!, text));
  return headers;
}

export function textOf({chunks, head}: Outcome): string {
  const bytes = Buffer.concat(chunks);
  // Many servers name another charset than the UTF-8 that they send.
  const type = isUtf8(bytes) ? '' : headersOf(head).get('content-type');
  const [, charset] = /charset="?([\w-]+)/i.exec(type ?? '') ?? [];
  try {
    if (charset) return new TextDecoder(charset).decode(bytes);
  } catch {
    // An unknown charset counts as none.
  }
  return bytes.toString().replace(/^\uFEFF/, '');
}

export function resultOf(outcome: Outcome): RequestResult {
  const ok = isOk(outcome);
  // Half an answer is none.
  const answer: Outcome = ok || (outcome.head?.status ?? 0) >= 400 ? outcome : {chunks: []};
  return {status: answer.head?.status ?? 0, ok, headers: headersOf(answer.head), text: textOf(answer)};
}

export function failureOf(call: Call, outcome: Outcome): Error {
  const {head, fault, movedTo} = outcome;
  // The query of a redirect is often a token, which the script does not know and cannot hide.
  const destination = movedTo && new URL(movedTo);
  const subject = titleOf(call) + (destination ? ` (redirected to ${destination.origin}${destination.pathname})` : '');
  if (head && head.status >= 400) {
    const text = textOf(outcome);
    const masked = mask(text).trim();
    const start = masked.length > MOST_SHOWN ? `${masked.slice(0, MOST_SHOWN)}…` : masked;
    const status = `${head.status} ${head.statusText}`.trim();
    const facts = {status: head.status, headers: headersOf(head), text};
    return Object.assign(new RequestError(`${subject} failed with status ${status}${start && `: ${start}`}`), facts);
  }
  if (!fault)
    return new TimeoutError(`${subject} timed out after ${showDuration(millisecondsOf(call.options.timeout))}`);
  const {message, code, proxy} = fault;
  const fix = UNKNOWN_AUTHORITY.test(code ?? '')
    ? '\nTo trust a private authority, start the run with NODE_EXTRA_CA_CERTS set to the file of its certificate.'
    : '';
  const error = new RequestError(`${subject} failed${proxy ? ` through the proxy ${proxy}` : ''}: ${message}${fix}`);
  return Object.assign(error, {code});
}

export function succeeded(call: Call, outcome: Outcome): Outcome {
  if (!isOk(outcome)) throw failureOf(call, outcome);
  return outcome;
}
