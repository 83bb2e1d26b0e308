import * as fs from 'node:fs';
import {dirname, join, posix, sep} from 'node:path';
import {absolutePath} from '../../../core/scopes/directory';
import {stagingPath} from '../../../core/scratch';
import type {Operation} from '../../../core/operation';
import {farPath} from '../far-script';
import {writeAll} from '../../../core/descriptor';
import {NO_APPLE_DOUBLE, tar, withStage, type Transfer} from './staging';

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, {throwIfNoEntry: false});

export function* download({local, remote, runThere, progress}: Transfer): Operation<void> {
  const from = farPath(remote);
  const describe = `[ -e ${from} ] || { echo there is no such file or folder there. >&2; exit 1; }; ls -ldLn ${from}`;
  const listing = yield* runThere({script: describe});
  const mode = modeIn(listing);
  // That of a folder's archive is known only at its end.
  const size = (listing.startsWith('-') && Number(listing.split(/ +/)[4])) || undefined;

  /** Receives the script's output as a file in a new folder, on the disk where it is to stay. */
  function receive(
    script: string,
    stage: string,
    putInPlace: (copy: string) => Operation<void> | void,
  ): Operation<void> {
    fs.mkdirSync(dirname(stage), {recursive: true});
    return withStage(stage, function* () {
      const copy = join(stage, 'copy');
      const descriptor = fs.openSync(copy, 'wx');
      let done = 0;
      const save = (bytes: Buffer): void => {
        writeAll(descriptor, bytes);
        progress((done += bytes.length), size);
      };
      try {
        yield* runThere({script, receive: save});
      } finally {
        fs.closeSync(descriptor);
      }
      yield* putInPlace(copy) ?? [];
    });
  }

  let target = absolutePath(local);
  if (listing.startsWith('d')) {
    const old = statOf(target);
    if (old && !old.isDirectory()) throw new Error(`${target} is not a folder.`);
    const stage = stagingPath(old ? join(target, 'tooling') : target);
    return yield* receive(`cd ${from} && ${NO_APPLE_DOUBLE}=1 tar -cf - .`, stage, function* () {
      const tree = join(stage, 'tree');
      fs.mkdirSync(tree);
      // For root, tar would otherwise make another user's set-user-ID program its own.
      yield* tar(['-xof', '../copy', '--no-same-permissions'], tree);
      fs.mkdirSync(target, {recursive: true, mode: mode | 0o700});
      merge(Buffer.from(tree), Buffer.from(target));
    });
  }

  if (!listing.startsWith('-')) throw new Error('it is neither a file nor a folder.');
  if (/[\\/]$/.test(String(local)) || statOf(target)?.isDirectory()) target = join(target, posix.basename(remote));
  const old = statOf(target);
  if (old && !old.isFile()) throw new Error(`${target} is not a file, and cannot be replaced.`);
  if (old) target = fs.realpathSync(target);
  yield* receive(`cat ${from}`, stagingPath(target), (copy) => {
    fs.chmodSync(copy, mode);
    fs.renameSync(copy, target);
  });
}

/**
 * Moves what is in one folder into another. Paths are bytes, since a name need not be UTF-8. No link is followed: an
 * earlier download could have put it there.
 */
function merge(folder: Buffer, into: Buffer): void {
  fs.chmodSync(folder, 0o700);
  for (const name of fs.readdirSync(folder, 'buffer')) {
    const [entry, place] = [folder, into].map((parent) => Buffer.concat([parent, Buffer.from(sep), name])) as [
      Buffer,
      Buffer,
    ];
    const [stats, old] = [fs.lstatSync(entry), fs.lstatSync(place, {throwIfNoEntry: false})];
    if (old && old.isDirectory() !== stats.isDirectory())
      throw new Error(`${place} is ${old.isDirectory() ? 'a folder' : 'not a folder'}, and cannot be replaced.`);
    if (stats.isDirectory()) {
      fs.mkdirSync(place, {recursive: true, mode: stats.mode | 0o700});
      merge(entry, place);
    } else {
      fs.renameSync(entry, place);
    }
  }
}

/** From the `-rwxr-xr-x` of `ls`, which unlike `stat` is the same everywhere. */
function modeIn(listing: string): number {
  return parseInt(listing.slice(1, 10).replace(/[-ST]/g, '0').replace(/[^0]/g, '1'), 2);
}
