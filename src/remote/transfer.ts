// Moves files and folders. A copy arrives under another name, and takes its place only when it is whole.
import {chmodSync, closeSync, mkdirSync, openSync, realpathSync, renameSync, rmSync, statSync} from 'node:fs';
import {basename, dirname, join, posix} from 'node:path';
import {absolutePath} from '../files/directories';
import {stagingPath} from '../files/write-json';
import {writeAll} from '../output/console';
import {singleQuoted} from '../processes/quoting/words';
import {runTool} from '../processes/tool';
import {scratchPath, uniqueName} from '../scratch';
import type {Task} from '../steps/task';
import {runErrand} from './errand';
import {farPath} from './far-script';
import type {Transport} from './transport';

export interface Transfer {
  transport: Transport;
  local: string | URL;
  remote: string;
  /** The far folder that `remote` is relative to. */
  cwd?: string;
  /** Starts the message if it fails. */
  failure: string;
}

function* tar(args: string[], cwd: string, failure: string): Task<void> {
  // Without the variable, macOS adds a ._ file for each one.
  const {ok, stderr} = yield* runTool(['tar', ...args], {cwd, env: {COPYFILE_DISABLE: 1}});
  if (!ok) throw new Error(`${failure}: ${stderr.trim()}`);
}

function* withScratchFile(path: string, use: (path: string, descriptor: number) => Task<void>): Task<void> {
  const descriptor = openSync(path, 'wx', 0o600);
  try {
    yield* use(path, descriptor);
  } finally {
    closeSync(descriptor);
    rmSync(path, {force: true});
  }
}

export function* upload({transport, local, remote, cwd, failure}: Transfer): Task<void> {
  const source = absolutePath(local);
  const stats = statSync(source, {throwIfNoEntry: false});
  if (!stats) throw Object.assign(new Error(`${failure}: there is no such file or folder here.`), {code: 'ENOENT'});

  function* send(file: string, findFolder: string, putInPlace: string): Task<void> {
    const script = `set -e; to=${farPath(remote)}; ${findFolder}; mkdir -p "$folder"
part=$folder/.tooling-${uniqueName()}; trap 'rm -f "$part"' EXIT; trap 'exit 1' HUP TERM PIPE
(umask 077; cat >"$part")
[ $(wc -c <"$part") -eq ${statSync(file).size} ] || { echo the copy is incomplete >&2; exit 1; }
${putInPlace}`;
    yield* runErrand(transport, {script, cwd, failure, input: {file}});
  }

  if (stats.isDirectory()) {
    return yield* withScratchFile(scratchPath(), function* (archive) {
      yield* tar(['-cf', archive, '.'], source, failure);
      yield* send(archive, 'folder=$to', 'tar -xof - -C "$to" <"$part"');
    });
  }
  const findFolder = `if [ -d "$to" ] || [ -z "\${to##*/}" ]; then to=$to/${singleQuoted(basename(source))}; fi; folder=\${to%/*}/`;
  yield* send(source, findFolder, `chmod ${(stats.mode & 0o777).toString(8)} "$part"; mv -f "$part" "$to"`);
}

export function* download({transport, local, remote, cwd, failure}: Transfer): Task<void> {
  const from = farPath(remote);
  const describe = `[ -e ${from} ] || { echo there is no such file or folder there >&2; exit 1; }; ls -ldL ${from}`;
  const listing = yield* runErrand(transport, {script: describe, cwd, failure});
  const fetch = (script: string, descriptor: number): Task<unknown> =>
    runErrand(transport, {script, cwd, failure, receive: (bytes) => writeAll(descriptor, bytes)});
  let target = absolutePath(local);

  if (listing.startsWith('d')) {
    return yield* withScratchFile(scratchPath(), function* (archive, descriptor) {
      yield* fetch(`cd ${from} && tar -cf - .`, descriptor);
      mkdirSync(target, {recursive: true});
      yield* tar(['-xof', archive], target, failure);
    });
  }
  if (/[\\/]$/.test(String(local)) || statSync(target, {throwIfNoEntry: false})?.isDirectory())
    target = join(target, posix.basename(remote));
  const old = statSync(target, {throwIfNoEntry: false});
  if (old && !old.isFile()) throw new Error(`${failure}: ${target} is not a file, and cannot be replaced.`);
  if (old) target = realpathSync(target);
  mkdirSync(dirname(target), {recursive: true});
  yield* withScratchFile(stagingPath(target), function* (staged, descriptor) {
    yield* fetch(`cat ${from}`, descriptor);
    chmodSync(staged, modeIn(listing));
    renameSync(staged, target);
  });
}

/** From the `-rwxr-xr-x` of `ls`, which unlike `stat` is the same everywhere. */
function modeIn(listing: string): number {
  return parseInt(listing.slice(1, 10).replace(/[-ST]/g, '0').replace(/[^0]/g, '1'), 2);
}
