import assert from 'node:assert/strict';
import {createHash, randomBytes} from 'node:crypto';
import fs from 'node:fs';
import {test} from 'node:test';
import {gzipSync} from 'node:zlib';
import {NO_PROXIES} from '../../../support/http.mjs';
import {assertPrinted, Project, TOOLING} from '../../../support/project.mjs';
import {until} from '../../../support/until.mjs';
import {lines, runAgainst, serveRoutes, WAYS} from './support.mjs';

const LARGE = randomBytes(5 << 20);
const HASH = createHash('sha256').update(LARGE).digest('hex');
const ROUTES = {
  '/large': (response) => response.end(LARGE),
  '/packed': (response) => response.writeHead(200, {'content-encoding': 'gzip'}).end(gzipSync('text')),
  '/same': (response) => response.writeHead(304).end(),
  '/lost': (response) => response.writeHead(302).end('elsewhere'),
};

for (const [way, wrap] of Object.entries(WAYS)) {
  test(`${way}: a download arrives byte for byte, in the scope's folder, and keeps a link and a mode`, async (t) => {
    const source = `chmod('in/real', 0o750); symlink('real', 'in/link');
      within({cwd: 'in'}, () => {
        echo(request.download(url + '/moved?to=/large', 'link', {sha256: '${HASH.toUpperCase()}'}).status);
        for (const name of ['a.txt', 'a.tar.gz']) request.download(url + '/packed', name);
      });`;
    const {project, ...result} = await runAgainst(await serveRoutes(t, ROUTES), wrap(source), {files: {'in/real': ''}});
    assertPrinted(result, '200\n');
    assert.ok(LARGE.equals(fs.readFileSync(project.path('in/real'))));
    assert.equal(fs.statSync(project.path('in/real')).mode & 0o777, 0o750);
    assert.equal(project.read('in/a.txt'), 'text');
    assert.deepEqual(fs.readFileSync(project.path('in/a.tar.gz')), gzipSync('text'));
    assert.deepEqual(fs.readdirSync(project.path('in')).sort(), ['a.tar.gz', 'a.txt', 'link', 'real']);
  });

  test(`${way}: whatever goes wrong, the old file stays and nothing is left beside it`, async (t) => {
    const source = `const get = (path, options) => request.download(url + path, 'file', options);
      for (const body of [
        () => get('/cut'), () => get('/bad'), () => get('/lost'), () => get('/large', {sha256: '0'.repeat(64)}),
        () => get('/endless', {maxBuffer: 1e6}), () => get('/stalls', {timeout: 100}), () => timeout(100, get('/stalls')),
      ]) try { body(); } catch (error) { echo(error.name); }
      echo(get('/same', {sha256: '${HASH}'}).status, get('/bad', {complex: true}).status, readFile('file'), readdir('.'));`;
    assertPrinted(
      await runAgainst(await serveRoutes(t, ROUTES), wrap(source), {files: {file: 'old'}}),
      lines(
        ...Array(4).fill('RequestError'),
        'RangeError',
        'TimeoutError',
        'TimeoutError',
        "304 422 old [ 'file', 'script.js' ]",
      ),
    );
  });

  for (const signal of ['SIGTERM', 'SIGKILL']) {
    test(`${way}: ${signal} in the middle leaves no part of the file`, async (t) => {
      const {url, requests} = await serveRoutes(t);
      const project = new Project({'script.js': wrap(`request.download('${url}/stalls', 'file');`)});
      const run = project.start([...TOOLING, 'script.js'], {env: NO_PROXIES});
      await until(() => requests.length > 0);
      assert.equal(fs.readdirSync(project.dir).length, 2);
      run.child.kill(signal);
      assert.equal((await run.ended).signal, signal);
      await until(() => fs.readdirSync(project.dir).length === 1);
    });
  }
}

test('a hash that is undefined, as from a variable that is not set, gets a warning', async (t) => {
  const {stderr} = await runAgainst(await serveRoutes(t), `request.download(url, 'file', {sha256: env.UNSET});`);
  assert.match(stderr, /^Warning: script\.js:1:\d+: .*the file is not checked/);
});
