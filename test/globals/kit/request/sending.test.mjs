import assert from 'node:assert/strict';
import {test} from 'node:test';
import {assertPrinted} from '../../../support/project.mjs';
import {lines, mirror, runAgainst, serveRoutes, WAYS} from './support.mjs';

const SHOW = `const show = (options, path = '/') => {
  const seen = request.json(url + path, options);
  echo(seen.method, seen['content-type'], seen['content-length'], seen.body);
};`;

for (const [way, wrap] of Object.entries(WAYS)) {
  test(`${way}: a body arrives with its type and length`, async (t) => {
    const source = `${SHOW}
      show({json: {id: 2n ** 60n, name: 'é'}});
      show({json: null, method: 'delete', headers: {'Content-Type': 'application/x+json'}});
      show({json: undefined});
      show({body: 'é', method: 'PUT'});
      show({body: Buffer.from('abcd').subarray(1, 3)});
      show({body: new URLSearchParams({a: 'b c'})});
      const seen = request.json(url + '/a b?c=é#d', {headers: {'X-A': 'token\\n', 'x-b': 1, 'x-c': undefined}});
      echo(seen.path, seen['x-a'], seen['x-b'], seen['x-c']);
      echo(request.json(url, {headers: new Headers({host: 'other'})}).host);`;
    assertPrinted(
      await runAgainst(await serveRoutes(t), wrap(source)),
      lines(
        'POST application/json 38 {"id":1152921504606846976,"name":"é"}',
        'DELETE application/x+json 4 null',
        'GET undefined undefined ',
        'PUT text/plain;charset=UTF-8 2 é',
        'POST undefined 2 bc',
        'POST application/x-www-form-urlencoded;charset=UTF-8 5 a=b+c',
        '/a%20b?c=%C3%A9 token 1 undefined',
        'other',
      ),
    );
  });

  test(`${way}: redirects change the method as browsers do, and credentials stay with their origin`, async (t) => {
    const [first, second] = [await serveRoutes(t), await serveRoutes(t)];
    const source = `${SHOW}
      for (const status of [301, 303, 307, 308]) show({json: 1}, '/moved?to=/&as=' + status);
      show({json: 1, method: 'PUT'}, '/moved?to=/');
      const headers = {cookie: 'c', 'private-token': 't', accept: 'a'};
      for (const to of ['/', env.OTHER, env.OTHER + '/moved?to=' + url]) {
        const seen = request.json(url.replace('//', '//me:p%40ss@') + '/moved?to=' + to, {headers});
        echo(seen.authorization, seen.cookie, seen['private-token'], seen.accept);
      }`;
    assertPrinted(
      await runAgainst(first, wrap(source), {env: {OTHER: second.url}}),
      lines(
        'GET undefined undefined ',
        'GET undefined undefined ',
        'POST application/json 1 1',
        'POST application/json 1 1',
        'PUT application/json 1 1',
        `Basic ${btoa('me:p@ss')} c t a`,
        'undefined undefined undefined a',
        'undefined undefined undefined a',
      ),
    );
  });

  test(`${way}: a connection is kept, one that has gone stale is replaced, and a POST is never sent twice`, async (t) => {
    const used = new WeakSet();
    const site = await serveRoutes(t, {
      '/stale': (response, _, request) => (used.has(request.socket) ? response.destroy() : mirror(request, response)),
      '/drop': (response) => response.destroy(),
    });
    site.server.on('request', ({socket}) => used.add(socket));
    const source = `request(url); echo(request.ok(url + '/drop', {json: 1}), request.json(url + '/stale').path);`;
    assertPrinted(await runAgainst(site, wrap(source)), 'false /stale\n');
    assert.deepEqual(site.requests, ['/', '/drop', '/stale', '/stale']);
  });
}

test('streams, blobs and forms are sent, and never a part for the whole', async (t) => {
  const source = `${SHOW}
    const fs = require('node:fs');
    const stream = fs.createReadStream('data');
    show({body: stream, method: 'DELETE'});
    attempt(() => show({body: stream}));
    show({body: await fs.openAsBlob('data', {type: 'a/b'})}, '/moved?to=/&as=307');
    const form = new FormData();
    form.set('file', new Blob(['content']), 'a.txt');
    const seen = request.json(url, {body: form});
    const parsed = await new Response(seen.body, {headers: {'content-type': seen['content-type']}}).formData();
    echo(parsed.get('file').name, await parsed.get('file').text());
    attempt(() => show({body: (async function* () { yield 'a'; throw new Error('broken'); })()}));
    attempt(() => show({body: fs.createReadStream('missing')}));
    'x'.replace('x', () => { try { show({body: form}); } catch (error) { echo(error.message.split(',', 2).join()); } });`;
  assertPrinted(
    await runAgainst(await serveRoutes(t), WAYS.suspending(source), {files: {data: 'abc'}}),
    lines(
      'DELETE undefined undefined abc',
      'RequestError undefined POST URL/ failed: The input of this request has been read already. Make a new stream for each request or attempt.',
      'POST a/b 3 abc',
      'a.txt content',
      'RequestError undefined POST URL/ failed: broken',
      "RequestError ENOENT POST URL/ failed: ENOENT: no such file or directory, open 'missing'",
      'A stream, a Blob or FormData as the body needs the event loop',
    ),
  );
});

const MISTAKES = [
  ["request('localhost:80/x')", /must be valid, and start with http:\/\/ or https:\/\/, but is 'localhost:80\/x'/],
  ['request(undefined)', /but is undefined/],
  ["request('ftp://me:hunter2@127.0.0.1')", /but is 'ftp:\/\/127/],
  ['request.json(url, {header: {}})', /request\.json: there is no option 'header'\. Did you mean headers/],
  ['request(url, {body: {a: 1}})', /for a value, use json/],
  ["request(url, {body: 'a', json: 1})", /either body or json/],
  ["request(url, {method: 'get', json: 1})", /GET sends no body/],
  ['request(url, {json: {a: Promise.resolve()}})', /holds a promise\. Use wait/],
  ["request(url, {headers: {authorization: 'hunter2\\r\\nx: y'}})", /header authorization must be .* one line/],
  ["request(url, {headers: {'a b': 'c'}})", /name of a header must be one word/],
  ["request(url, {headers: ['a: b']})", /must be \[name, value]/],
  ['request.download(url)', /the file must be a path/],
  ["request.download(url, 'f', {sha256: 'abc'})", /64 hexadecimal digits/],
  ["request.download(url, 'no/f')", /the folder does not exist/],
  ["request.download(url, 'new/')", /not only its folder/],
  ["request.download(url, '.')", /no ordinary file/],
];

test('a mistake is refused with its fix, before anything is sent', async (t) => {
  const site = await serveRoutes(t);
  const {stdout} = await runAgainst(
    site,
    WAYS.suspending(MISTAKES.map(([call]) => `attempt(() => ${call});`).join('')),
  );
  const messages = stdout.split('\n');
  MISTAKES.forEach(([, pattern], index) => assert.match(messages[index], pattern));
  assert.doesNotMatch(stdout, /hunter2/);
  assert.deepEqual(site.requests, []);
});
