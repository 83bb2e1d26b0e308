// A request as a step of the run.
import assert from 'node:assert/strict';
import {test} from 'node:test';
import {NO_PROXIES} from '../../../support/http.mjs';
import {assertFailed, assertPrinted, Project, TOOLING} from '../../../support/project.mjs';
import {runAgainst, serveRoutes, WAYS} from './support.mjs';

test('requests in plain helpers overlap, and a failure closes the connections of the other branches', async (t) => {
  const waiting = [];
  let closed;
  const site = await serveRoutes(t, {
    '/meet': (response) => waiting.push(response) === 3 && waiting.forEach((each) => each.end('met')),
    '/held': (response) => (closed = new Promise((resolve) => response.on('close', resolve))),
    '/is-held': (response) => response.writeHead(closed ? 200 : 404).end(),
    '/closed': (response) => closed.then(() => response.end('closed')),
  });
  const source = `const get = (path) => request.text(url + path);
    echo(parallel(get('/meet'), get('/meet'), get('/meet')));
    try {
      parallel(get('/held'), () => { while (!request.ok(url + '/is-held')); get('/bad'); });
    } catch (error) { echo(error.status, get('/closed')); }`;
  assertPrinted(await runAgainst(site, source), "[ 'met', 'met', 'met' ]\n422 closed\n");
});

test('more requests than there are descriptors wait their turn', async (t) => {
  const {url} = await serveRoutes(t, {'/': (response) => setTimeout(() => response.end('1'), 20)});
  const project = new Project({
    'script.js': `echo(parallel.map(Array(200).fill('${url}'), (url) => request.text(url)).join('').length);`,
  });
  const limited = ['sh', '-c', 'ulimit -n 100 && exec "$@"', 'sh', ...TOOLING, 'script.js'];
  assertPrinted(await project.exec(limited, {env: NO_PROXIES}), '200\n');
});

test('a dry run sends only what reads, and warns once where a pretended result is read', async (t) => {
  const site = await serveRoutes(t);
  const source = `request(url + '/get'); request(url + '/head', {method: 'HEAD'});
    request(url + '/query', {json: 1, readOnly: true});
    request(url + '/delete', {method: 'DELETE'});
    request(url + '/trigger', {readOnly: false});
    request.download(url + '/file', 'no/such/file');
    for (const json of [1, 2]) echo(request.json(url + '/post', {json}));`;
  const {status, stdout, stderr} = await runAgainst(site, source, {flags: ['--dry-run']});
  assert.deepEqual([status, stdout, site.requests], [0, '{}\n{}\n', ['/get', '/head', '/query']]);
  assert.deepEqual(stderr.match(/(?<=\[dry run] )\w+ URL.*/g), [
    'DELETE URL/delete',
    'GET URL/trigger',
    'download URL/file no/such/file',
    'POST URL/post',
    'POST URL/post',
  ]);
  assert.deepEqual(stderr.match(/^Warning: \S+(?=.*readOnly)/gm), ['Warning: script.js:6:37:']);
});

for (const [way, wrap] of Object.entries(WAYS)) {
  test(`${way}: --verbose, the trace and the report show requests, and none shows a secret or a password`, async (t) => {
    const site = await serveRoutes(t, {
      '/tells': (response) => response.writeHead(401).end(`${'.'.repeat(995)}hunter2 "x"`),
      '/signs': (response) => response.writeHead(302, {location: '/tells?signature=hunter3'}).end(),
    });
    const source = `const token = secret(env.TOKEN);
      request.download(url + '/?key=' + token, 'file');
      request(url.replace('//', '//' + env.USER_INFO) + '/signs');`;
    const flags = ['--verbose', '--trace', 'trace.json'];
    const env = {TOKEN: 'hunter2 "x"', USER_INFO: 'me:hunter4@'};
    const {project, ...result} = await runAgainst(site, wrap(source), {flags, env});
    assertFailed(
      result,
      1,
      /GET URL\/\?key=\*\*\* \(.*status 200\)/,
      /✖ GET URL\/signs \(redirected to URL\/tells\) failed with status 401 Unauthorized: \.+\*\*\*/,
    );
    const events = JSON.parse(project.read('trace.json')).traceEvents.filter(({name}) => name.startsWith('GET'));
    assert.deepEqual(
      events.map(({args}) => args.code),
      [200, 401],
    );
    assert.doesNotMatch(result.stderr + project.read('trace.json'), /hunt/);
  });
}
