// The workloads of `request`, and the start of tooling-js/commands.
import {spawn, spawnSync} from 'node:child_process';
import {once} from 'node:events';
import {mkdirSync, rmSync, symlinkSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';

const ROOT = join(import.meta.dirname, '..');

const SERVER = `
const megabyte = Buffer.alloc(1e6, 'x');
require('node:http').createServer((request, response) => {
  if (request.url === '/small') return response.end('{"ready": true}');
  response.writeHead(200, {'content-length': 1e9});
  require('node:stream').Readable.from(Array(1000).fill(megabyte)).pipe(response);
}).listen(0, '127.0.0.1', function () { console.log(this.address().port); });`;

/** In a process of its own, because the contenders are run synchronously. */
async function startServer(atEnd) {
  const server = spawn(process.execPath, ['-e', SERVER], {stdio: ['ignore', 'pipe', 'inherit']});
  atEnd(() => server.kill());
  const [port] = await once(server.stdout, 'data');
  server.stdout.destroy();
  server.unref();
  return `http://127.0.0.1:${parseInt(port)}`;
}

export function requestWorkloadsIn(folder) {
  const home = join(folder, 'requests');
  mkdirSync(join(home, 'node_modules'), {recursive: true});
  symlinkSync(ROOT, join(home, 'node_modules/tooling-js'));
  const program = (name, source, ...runner) => {
    writeFileSync(join(home, name), source);
    return {argv: ['env', 'no_proxy=*', process.execPath, ...runner, join(home, name)]};
  };
  const script = (name, source) => program(name, source, join(ROOT, 'dist/tooling.js'));

  return [
    {
      name: '1 GB downloaded',
      baseline: 'curl',
      most: 1.5,
      mostMegabytes: 100,
      rounds: 7,
      lacks: spawnSync('curl', ['--version']).error && 'curl',
      async contenders(atEnd) {
        const url = await startServer(atEnd);
        const before = () => rmSync(join(folder, 'large'), {force: true});
        return {
          tooling: {...script('download.js', `request.download('${url}', 'large');`), before},
          curl: {argv: ['curl', '--silent', '--fail', '--noproxy', '*', '--output', 'large', url], before},
        };
      },
    },
    {
      name: '1,000 small requests',
      baseline: 'fetch',
      most: 1.2,
      rounds: 7,
      async contenders(atEnd) {
        const url = `'${await startServer(atEnd)}/small'`;
        const loop = (call) => `for (let i = 0; i < 1000; i++) if (!${call}.ready) throw new Error();`;
        return {
          tooling: script('small.js', loop(`request.json(${url})`)),
          fetch: program('small.mjs', loop(`(await (await fetch(${url})).json())`)),
        };
      },
    },
    {
      name: 'One command, from tooling-js/commands',
      baseline: 'execa',
      most: 1,
      rounds: 30,
      contenders: () => ({
        commands: program('commands.mjs', "import {sh} from 'tooling-js/commands'; await sh.text`uname`;"),
        execa: program('execa.mjs', "import {execa} from 'execa'; await execa`uname`;"),
      }),
    },
  ];
}
