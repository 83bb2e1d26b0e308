// Proxies and certificates.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import {once} from 'node:events';
import https from 'node:https';
import net from 'node:net';
import {test} from 'node:test';
import {serve} from '../../../support/http.mjs';
import {needs} from '../../../support/needs.mjs';
import {assertPrinted, Project} from '../../../support/project.mjs';
import {lines, routed, runAgainst, serveRoutes, WAYS} from './support.mjs';

const keys = new Project();
const NEW = 'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2';
const made = spawnSync(
  `${NEW} -subj /CN=Authority -keyout ca.key -out ca.pem &&
  ${NEW} -subj /CN=Site -keyout site.key -out site.pem -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1`,
  {shell: true, cwd: keys.dir},
);
const WITH_OPENSSL = needs('OpenSSL 3', made.status === 0);
const TRUSTING = {NODE_EXTRA_CA_CERTS: keys.path('ca.pem')};
const PASSWORD = `Basic ${btoa('me:hunter2')}`;

async function serveSecurely(t, answer = routed()) {
  const server = https.createServer({key: keys.read('site.key'), cert: keys.read('site.pem')}, answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  const {port} = server.address();
  return {server, port, url: `https://127.0.0.1:${port}`};
}

/** It answers plain requests itself, and every tunnel leads to `site`. */
async function startProxy(t, site, start = serve) {
  const proxy = await start(t, ({url, headers}, response) =>
    response.end(`proxied ${url} ${headers['proxy-authorization'] === PASSWORD}`),
  );
  const tunnels = [];
  proxy.server.on('connect', ({url, headers}, socket) => {
    tunnels.push(url);
    if (headers['proxy-authorization'] !== PASSWORD) return socket.end('HTTP/1.1 407 Who Are You\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    const far = net.connect(site.port, '127.0.0.1');
    for (const end of [socket, far]) end.on('error', () => {}).on('close', () => (socket.destroy(), far.destroy()));
    socket.pipe(far).pipe(socket);
  });
  return {...proxy, tunnels, withPassword: proxy.url.replace('//', '//me:hunter2@')};
}

for (const [way, wrap] of Object.entries(WAYS)) {
  test(`${way}: a private authority must be trusted, and the name must match`, WITH_OPENSSL, async (t) => {
    const site = await serveSecurely(t);
    const source = wrap(`attempt(() => request(url)); attempt(() => request(url.replace('127.0.0.1', 'localhost')));`);
    assert.match((await runAgainst(site, source)).stdout, /^RequestError UNABLE_TO_VERIFY.*\n.*NODE_EXTRA_CA_CERTS/);
    const {stdout} = await runAgainst(site, source, {env: TRUSTING});
    assert.match(stdout, /^passed\nRequestError ERR_TLS_CERT_ALTNAME_INVALID/);
  });

  test(`${way}: the proxy variables of the scope apply`, async (t) => {
    const site = await serveRoutes(t, {'/': (response) => response.end('direct')});
    const proxy = await startProxy(t);
    const source = `const under = (env, to = url) => within({env}, echo(request.text(to)));
      under({});
      under({HTTP_PROXY: undefined, https_proxy: env.HTTP_PROXY});
      under({HTTP_PROXY: undefined, all_proxy: '127.0.0.1:${proxy.port}'});
      for (const no_proxy of ['*', 'a.test, 127.0.0.1', '127.0.0.0/8', '127.0.0.1:${site.port}']) under({no_proxy});
      under({NO_PROXY: '.LOCALHOST'}, url.replace('127.0.0.1', 'localhost'));
      under({NO_PROXY: '127.0.0.1:1,0.0.1,10.0.0.0/8,::1,fd00::/8'});
      attempt(() => under({http_proxy: 'socks5://me:hunter2@127.0.0.1:${proxy.port}'}));`;
    assertPrinted(
      await runAgainst(site, wrap(source), {env: {HTTP_PROXY: proxy.withPassword}}),
      lines(
        'proxied URL/ true',
        'direct',
        'proxied URL/ false',
        ...Array(5).fill('direct'),
        'proxied URL/ true',
        'RequestError undefined GET URL failed: the variable http_proxy must be an http or https URL. Change it, or list the host in no_proxy',
      ),
    );
  });

  for (const [kind, start] of Object.entries({http: serve, https: serveSecurely})) {
    test(`${way}: https goes through the tunnel of an ${kind} proxy, and stays checked`, WITH_OPENSSL, async (t) => {
      const site = await serveSecurely(t);
      const proxy = await startProxy(t, site, start);
      const source = `const seen = request.json(url, {json: 1});
        echo(seen.body, seen.host, seen['proxy-authorization']);
        request.download(url, 'file', {body: 'x'.repeat(3e6)});
        echo(readJSON('file').body.length, request.ok(url + '/endless'), request(url + '/cut', {complex: true}).ok);
        try { request(url.replace('127.0.0.1', 'localhost')); } catch (error) { echo(error.code); }
        attempt(() => request(url + '/silent', {timeout: 300}));
        attempt(() => within({env: {https_proxy: '${proxy.url}'}}, request(url)));`;
      assertPrinted(
        await runAgainst(site, wrap(source), {env: {...TRUSTING, https_proxy: proxy.withPassword}}),
        lines(
          `1 127.0.0.1:${site.port} undefined`,
          '3000000 true false',
          'ERR_TLS_CERT_ALTNAME_INVALID',
          'TimeoutError 124 GET URL/silent timed out after 300ms',
          `RequestError undefined GET URL failed through the proxy ${proxy.url}: it answered 407 Who Are You`,
        ),
      );
      assert.deepEqual([...new Set(proxy.tunnels)], [`127.0.0.1:${site.port}`, `localhost:${site.port}`]);
    });
  }
}
