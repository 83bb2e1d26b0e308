import assert from 'node:assert/strict';
import {test} from 'node:test';
import {brotliCompressSync, deflateSync, gzipSync} from 'node:zlib';
import {assertFailed, assertPrinted} from '../../../support/project.mjs';
import {lines, runAgainst, serveRoutes, WAYS, writeForever} from './support.mjs';

const packed = (coding, bytes) => (response) => response.writeHead(200, {'content-encoding': coding}).end(bytes);

const ROUTES = {
  '/text': (response) => response.writeHead(201, {'X-Id': '7', 'set-cookie': ['a=1', 'b=2']}).end('\uFEFFé\n\n'),
  '/latin1': (response) => response.writeHead(200, {'content-type': 'text/plain; charset=latin1'}).end(Buffer.of(233)),
  '/none': (response) => response.writeHead(204).end(),
  '/large-id': (response) => response.end('{"id": 9007199254740993}'),
  '/gzip': packed('gzip', gzipSync('one')),
  '/deflate': packed('deflate', deflateSync('two')),
  '/both': packed('gzip, BR', brotliCompressSync(gzipSync('three'))),
  '/unknown': packed('utf-8', 'four'),
  '/empty': packed('gzip', ''),
  '/half-packed': packed('gzip', gzipSync('one').subarray(0, 14)),
  '/bomb': packed('gzip', gzipSync(Buffer.alloc(20 << 20))),
  '/reset': (response) => response.write('part', () => response.socket.resetAndDestroy()),
  '/hang-up': (response) => response.destroy(),
  '/endless-error': (response) => writeForever(response.writeHead(500)),
  '/circle': (response) => response.writeHead(301, {location: '/circle'}).end(),
};

for (const [way, wrap] of Object.entries(WAYS)) {
  const run = async (t, source) => runAgainst(await serveRoutes(t, ROUTES), wrap(source));

  test(`${way}: each form gives its kind of result`, async (t) => {
    const result = await run(
      t,
      `const {status, ok, headers, text, ...rest} = request(new URL('/text', url));
      echo(status, ok, headers.get('x-id'), headers.getSetCookie(), JSON.stringify(text), rest);
      echo([url + '/text', url + '/latin1'].map(request.text));
      echo(request.json(url + '/none'), request.json(url + '/large-id', {bigint: true}));
      echo(['/text', '/endless', '/bad', '/hang-up'].map((path) => request.ok(url + path)));
      for (const path of ['/bad', '/cut']) {
        const {status, ok, text} = request(url + path, {complex: true});
        echo([status, ok, text]);
      }
      attempt(() => request.json(url + '/text'));`,
    );
    assert.match(result.stdout, /SyntaxError undefined The answer is not JSON: GET URL\/text\nbody:1:1/);
    assertPrinted(
      {...result, stdout: result.stdout.split('SyntaxError')[0]},
      lines(
        `201 true 7 [ 'a=1', 'b=2' ] "é\\n\\n" {}`,
        "[ 'é', 'é' ]",
        'undefined { id: 9007199254740993n }',
        '[ true, true, false, false ]',
        "[ 422, false, 'tag exists\\n' ]",
        "[ 0, false, '' ]",
      ),
    );
  });

  test(`${way}: compression is undone, and damage is an error`, async (t) => {
    const source = `echo(['gzip', 'deflate', 'both', 'unknown', 'empty'].map((path) => request.text(url + '/' + path)));
      echo(request(url + '/gzip', {method: 'head'}).status);
      attempt(() => request(url + '/half-packed'));`;
    assertPrinted(
      await run(t, source),
      lines(
        "[ 'one', 'two', 'three', 'four', '' ]",
        '200',
        'RequestError undefined GET URL/half-packed failed: the compressed answer is damaged: unexpected end of file',
      ),
    );
  });

  test(`${way}: an error names the method, the URL and the cause`, async (t) => {
    const source = `attempt(() => request(url + '/bad', {json: {}}));
      try { request.text(url + '/bad'); } catch ({headers, text}) { echo(headers.get('retry-after'), [text]); }
      for (const path of ['/cut', '/hang-up', '/circle', '/moved?to=file:///x']) attempt(() => request(url + path));
      try { request(url + '/reset'); } catch (error) { echo(error.code); }
      try { request(url + '/endless-error'); } catch (error) { echo(error.status, error.message.length < 1200); }`;
    assertPrinted(
      await run(t, source),
      lines(
        'RequestError 422 POST URL/bad failed with status 422 Unprocessable Entity: tag exists',
        "3 [ 'tag exists\\n' ]",
        'RequestError ECONNRESET GET URL/cut failed: the connection broke before the answer was whole',
        'RequestError ECONNRESET GET URL/hang-up failed: socket hang up',
        'RequestError undefined GET URL/circle (redirected to URL/circle) failed: it redirects more than 20 times',
        'RequestError undefined GET URL/moved?to=file:///x failed: it redirects to what is no http or https URL',
        'ECONNRESET',
        '500 true',
      ),
    );
  });

  test(`${way}: a body past maxBuffer is an error, also once unpacked`, async (t) => {
    const source = `for (const path of ['/endless', '/bomb']) attempt(() => request(url + path, {maxBuffer: 3e6}));
      echo(request.text(url + '/gzip', {maxBuffer: 3}));`;
    const refusal = (path) =>
      `RangeError undefined The answer is more than maxBuffer (3000000 bytes): GET URL${path}\n` +
      'Raise maxBuffer, or save it to a file with request.download.';
    assertPrinted(await run(t, source), lines(refusal('/endless'), refusal('/bomb'), 'one'));
  });

  test(`${way}: a server that never answers or never finishes meets both kinds of timeout`, async (t) => {
    const source = `for (const path of ['/silent', '/stalls']) {
        attempt(() => request(url + path, {timeout: 100}));
        attempt(() => timeout(100, request(url + path)));
      }
      echo(request.ok(url + '/silent', {timeout: 50}), request(url + '/stalls', {timeout: 50, complex: true}).status);`;
    assertPrinted(
      await run(t, source),
      lines(
        'TimeoutError 124 GET URL/silent timed out after 100ms',
        'TimeoutError 124 Timed out after 100ms',
        'TimeoutError 124 GET URL/stalls timed out after 100ms',
        'TimeoutError 124 Timed out after 100ms',
        'false 0',
      ),
    );
  });

  test(`${way}: a server that is gone is reported at the script's line`, async (t) => {
    const gone = await serveRoutes(t);
    gone.server.close();
    const result = await runAgainst(gone, wrap('echo(request.ok(url));\nrequest(url);'));
    assertFailed(result, 1, /^✖ GET URL failed: connect ECONNREFUSED/, /script\.js:2:1/);
    assert.equal(result.stdout, 'false\n');
  });
}
