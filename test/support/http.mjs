import {once} from 'node:events';
import http from 'node:http';

/** Requests go only to the servers of the test, whatever this machine is set up to use. */
export const NO_PROXIES = Object.fromEntries(
  ['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy', 'node_use_env_proxy']
    .flatMap((name) => [name, name.toUpperCase()])
    .map((name) => [name, undefined]),
);

/** A server on loopback that lasts as long as the test. `requests` lists the paths that it was asked for. */
export async function serve(test, answer) {
  const requests = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url);
    answer(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  test.after(() => server.close().closeAllConnections());
  const {port} = server.address();
  return {server, port, requests, url: `http://127.0.0.1:${port}`};
}
