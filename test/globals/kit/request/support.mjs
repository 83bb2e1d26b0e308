import {buffer} from 'node:stream/consumers';
import {NO_PROXIES, serve} from '../../../support/http.mjs';
import {runScript} from '../../../support/project.mjs';

const ATTEMPT = `function attempt(body) {
  try { body(); echo('passed'); } catch (error) { echo(error.name, error.status ?? error.code, error.message); }
}`;

/** A script's steps suspend as they stand, and block in a constructor. */
export const WAYS = {
  suspending: (source) => `${source}\n${ATTEMPT}`,
  blocking: (source) => `new (class { constructor() { ${source}\n} })();\n${ATTEMPT}`,
};

/** The script finds the server in `url`, and its output names it URL. */
export async function runAgainst({url}, source, {env, ...options} = {}) {
  const result = await runScript(`const url = env.URL; ${source}`, {
    ...options,
    env: {...NO_PROXIES, URL: url, ...env},
  });
  return {...result, stdout: result.stdout.replaceAll(url, 'URL'), stderr: result.stderr.replaceAll(url, 'URL')};
}

/** Answers with the request itself. */
export async function mirror(request, response) {
  const body = await buffer(request).catch(() => undefined);
  if (body)
    response.end(JSON.stringify({method: request.method, path: request.url, ...request.headers, body: `${body}`}));
}

export function writeForever(response) {
  while (response.write('x'.repeat(1 << 16)));
  response.once('drain', () => writeForever(response));
}

const COMMON = {
  '/moved': (response, query) => response.writeHead(Number(query.get('as') ?? 302), {location: query.get('to')}).end(),
  '/bad': (response) => response.writeHead(422, {'retry-after': '3'}).end('tag exists\n'),
  '/silent': () => {},
  '/stalls': (response) => response.writeHead(200, {'content-length': 100}).write('part'),
  '/cut': (response) => response.writeHead(200, {'content-length': 100}).write('part', () => response.destroy()),
  '/endless': writeForever,
};

/** A path with no route is mirrored. */
export function routed(routes = {}) {
  return (request, response) => {
    const {pathname, searchParams} = new URL(request.url, 'http://localhost');
    const route = routes[pathname] ?? COMMON[pathname];
    return route ? route(response, searchParams, request) : mirror(request, response);
  };
}

export const serveRoutes = (test, routes) => serve(test, routed(routes));

export const lines = (...all) => `${all.join('\n')}\n`;
