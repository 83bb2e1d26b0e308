// Fetches a script by URL.
import {checkSize} from '../register/source';
import {UsageError, withDetails} from '../src/core/errors/types';

const MOST_REDIRECTS = 10;

/** Without the parts that may hold a token. */
export function shownUrl(url: string | URL): string {
  const {origin, pathname} = new URL(url);
  return origin + pathname;
}

function isSafe({protocol, hostname}: URL): boolean {
  return protocol === 'https:' || (protocol === 'http:' && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
}

export async function download(given: string): Promise<Buffer> {
  if (!URL.canParse(given)) throw new UsageError(`${given} is not a valid URL.`);
  const refusal = (reason: string): Error =>
    withDetails(new Error(`Cannot run ${shownUrl(given)}: ${reason}`), {isBrief: true});
  const networkFault = (error: Error): never => {
    const cause = error.cause as NodeJS.ErrnoException | undefined;
    throw refusal(`the download failed (${cause?.message || cause?.code || error.message}).`);
  };
  let url = new URL(given);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (!isSafe(url))
      throw refusal(
        `${redirects > 0 ? `it redirects to ${shownUrl(url)}, and ` : ''}plain http is allowed only on this machine. Use https.`,
      );
    if (url.username || url.password)
      throw refusal('a URL cannot hold a user name or a password. Download the script first.');
    const response = await fetch(url, {redirect: 'manual'}).catch(networkFault);
    if (response.status === 200) return readBody(response, shownUrl(given), networkFault);
    await response.body?.cancel();
    const location = response.status >= 300 && response.status < 400 ? response.headers.get('location') : null;
    if (location === null || !URL.canParse(location, url.href))
      throw refusal(`the server answered ${response.status} ${response.statusText}.`);
    url = new URL(location, url);
  }
  throw refusal(`it redirects more than ${MOST_REDIRECTS} times.`);
}

async function readBody({body}: Response, name: string, networkFault: (error: Error) => never): Promise<Buffer> {
  const reader = body!.getReader();
  const chunks: Uint8Array[] = [];
  for (let size = 0, next; !(next = await reader.read().catch(networkFault)).done;) {
    checkSize((size += next.value.length), name);
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}
