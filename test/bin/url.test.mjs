import assert from 'node:assert/strict';
import {createHash} from 'node:crypto';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {serve} from '../support/http.mjs';
import {assertFailed, assertPrinted, NODE, Project, TOOLING} from '../support/project.mjs';

const SCRIPT = `echo('ran', ...argv);\n`;
const HASH = createHash('sha256').update(SCRIPT).digest('hex');

/** Every name leads to the test's own server, so nothing could leave this machine even if a guard failed. */
const LOOPBACK_ONLY = `
  const dns = require('node:dns');
  const {lookup} = dns;
  dns.lookup = (_name, ...rest) => lookup('127.0.0.1', ...rest);
`;
const project = new Project({'loopback-only.cjs': LOOPBACK_ONLY});
const NO_PROXY = {NODE_USE_ENV_PROXY: undefined};
const run = (...args) => project.exec([NODE, '-r', './loopback-only.cjs', TOOLING[1], ...args], {env: NO_PROXY});

function writeForever(response) {
  while (response.write(`// ${'x'.repeat(1 << 16)}\n`));
  response.once('drain', () => writeForever(response));
}

const ROUTES = {
  '/a.js': (response) => response.end(SCRIPT),
  '/throws.ts': (response) => response.end(`const a: number = 1;\nthrow new Error('here');`),
  '/notes.md': (response) => response.end('# Title\n```sh\necho block\n```\n'),
  '/moved': (response, query) => response.writeHead(302, {location: query.get('to')}).end(SCRIPT),
  '/circle': (response) => response.writeHead(301, {location: '/circle'}).end(),
  '/broken': (response) => response.writeHead(500).end(SCRIPT),
  '/cut': (response) => response.writeHead(200, {'content-length': 1000}).write(SCRIPT, () => response.destroy()),
  '/endless': (response) => (response.write(SCRIPT), writeForever(response)),
  '/packed': (response) => response.writeHead(200, {'content-encoding': 'gzip'}).end(gzipSync(SCRIPT.padEnd(11 << 20))),
};

const startServer = (t) =>
  serve(t, (request, response) => {
    const {pathname, searchParams} = new URL(request.url, 'http://localhost');
    ROUTES[pathname](response, searchParams);
  });

async function assertRefused(args, ...patterns) {
  const result = await run(...args);
  assertFailed(result, 1, ...patterns);
  assert.equal(result.stdout, '');
  assert.doesNotMatch(result.stderr, /hunter2/);
}

test('a script on loopback runs with its arguments, through redirects, and pinned', async (t) => {
  const {url, port} = await startServer(t);
  assertPrinted(await run(`${url}/moved?to=http://localhost:${port}/a.js`, '-x'), 'ran -x\n');
  assertPrinted(await run('--sha256', HASH.toUpperCase(), `${url}/a.js`), 'ran\n');
  assertPrinted(await run(`${url}/notes.md?raw`), 'block\n');
});

test('an error shows the URL and the line, but not the query', async (t) => {
  const {url} = await startServer(t);
  await assertRefused([`${url}/throws.ts?token=hunter2`], new RegExp(`${url}/throws\\.ts:2`), /> +2 │ throw/);
});

test('an HTTP error, a broken download, a wrong hash and more than 10 MB run nothing', async (t) => {
  const {url} = await startServer(t);
  await assertRefused([`${url}/broken?token=hunter2`], /answered 500/);
  await assertRefused([`${url}/cut`], /the download failed/);
  await assertRefused([`${url}/circle`], /redirects more than 10 times/);
  await assertRefused(['--sha256', '0'.repeat(64), `${url}/a.js`], /does not match/, new RegExp(HASH));
  await assertRefused([`${url}/endless`], /larger than 10 MB/);
  await assertRefused([`${url}/packed`], /larger than 10 MB/);
  await assertRefused([`${url.replace('//', '//me:hunter2@')}/a.js`], /cannot hold a user name/);
  assertFailed(await run('http://'), 2, /not a valid URL/);
});

test('plain http off loopback is refused before any request, after a redirect too', async (t) => {
  const {url, port, requests, server} = await startServer(t);
  // First, that such names really lead here: https is allowed, and fails only because this server does not speak it.
  let connections = 0;
  server.on('connection', () => connections++);
  await assertRefused([`https://elsewhere.invalid:${port}/a.js`], /the download failed/);
  assert.equal(connections, 1);

  for (const host of ['elsewhere.invalid', '127.0.0.1.invalid', 'localhost.invalid'])
    await assertRefused(
      ['--sha256', HASH, `http://${host}:${port}/a.js`],
      /plain http is allowed only on this machine/,
    );
  assert.equal(connections, 1);
  const redirect = `/moved?to=http://elsewhere.invalid:${port}/a.js`;
  await assertRefused([url + redirect], /redirects to http:\/\/elsewhere\.invalid/);
  assert.deepEqual(requests, [redirect]);
});
