import {once} from 'node:events';
import http from 'node:http';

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
