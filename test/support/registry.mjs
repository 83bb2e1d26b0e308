// An npm registry on loopback, with packages that the test makes up.
import {createHash} from 'node:crypto';
import {gzipSync} from 'node:zlib';
import {serve} from './http.mjs';
import {Project} from './project.mjs';

/** One file of a tar archive. Wine has no tar. */
function archived([name, text]) {
  const [header, bytes] = [Buffer.alloc(512), Buffer.from(text)];
  const fields = {0: `package/${name}`, 100: '755', 124: bytes.length.toString(8), 148: ' '.repeat(8), 156: '0'};
  for (const [offset, value] of Object.entries(fields)) header.write(value, Number(offset));
  header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
  return [header, bytes, Buffer.alloc(-bytes.length & 511)];
}

function packed({files, ...manifest}) {
  const blocks = Object.entries({'package.json': JSON.stringify(manifest), ...files}).flatMap(archived);
  return {manifest, tarball: gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]))};
}

/**
 * Each package is a manifest with its `files`. `env` points npm here and nowhere else, and gives the run caches of its
 * own. A test can set `beforeTarball(response)` to delay or break a download, and `token` to demand one.
 * `publish(package)` adds a version.
 */
export async function startRegistry(test, given) {
  const packages = given.map(packed);
  const home = new Project();
  const registry = await serve(test, async (request, response) => {
    if (registry.token && request.headers.authorization !== `Bearer ${registry.token}`)
      return void response.writeHead(401).end();
    const [, index] = /^\/-\/(\d+)\.tgz$/.exec(request.url) ?? [];
    if (index) {
      await registry.beforeTarball?.(response);
      return void (response.writableEnded || response.end(packages[index].tarball));
    }
    const name = decodeURIComponent(request.url.slice(1));
    const versions = packages.flatMap(({manifest, tarball}, at) => {
      const integrity = `sha512-${createHash('sha512').update(tarball).digest('base64')}`;
      const dist = {tarball: `${registry.url}/-/${at}.tgz`, integrity};
      return manifest.name === name ? [[manifest.version, {...manifest, dist}]] : [];
    });
    response.writeHead(versions.length > 0 ? 200 : 404, {
      'content-type': 'application/json',
      'cache-control': 'max-age=300',
    });
    response.end(
      JSON.stringify({name, 'dist-tags': {latest: versions.at(-1)?.[0]}, versions: Object.fromEntries(versions)}),
    );
  });
  const inherited = Object.keys(process.env).filter((name) => /^npm_|_proxy$/i.test(name));
  registry.publish = (added) => packages.push(packed(added));
  registry.packagesFolder = home.path('cache/packages-1');
  registry.env = {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    TOOLING_CACHE_DIR: home.path('cache'),
    npm_config_registry: registry.url,
    npm_config_cache: home.path('npm'),
    npm_config_userconfig: home.path('no-user-config'),
    npm_config_globalconfig: home.path('no-global-config'),
    npm_config_update_notifier: 'false',
    npm_config_fetch_retries: '0',
  };
  return registry;
}
