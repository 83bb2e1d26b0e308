import {rmSync, type Stats} from 'node:fs';
import {dirname} from 'node:path';
import {codeOf} from '../../core/errors/types';
import type {Operation} from '../../core/operation';
import {stagingPath} from '../../core/scratch';
import {absolutePath, checkFolder} from '../../core/scopes/directory';
import {callFs} from './node-fs';

/** The file is mounted on its own, or its folder or its owner is not ours to change. */
const CANNOT_REPLACE = ['EBUSY', 'EXDEV', 'EROFS', 'EACCES', 'EPERM', 'EINVAL'];

/** Replaces a file in one move where that can be done. It keeps its mode and owner, and links to it stay links. */
export function* replaceFile(
  owner: string,
  file: string | URL,
  bytes: Buffer,
  old: Stats | undefined,
): Operation<void> {
  const isLinkToNothing = !old && (yield* callFs('lstat', file, {throwIfNoEntry: false})) !== undefined;
  // A device, a pipe or a link must not be replaced.
  if (isLinkToNothing || (old && !old.isFile())) return yield* callFs('writeFile', file, bytes);
  const target = old ? yield* callFs<string>('realpath', file) : absolutePath(file);
  checkFolder(dirname(target), `${owner}: the folder`);
  const staged = stagingPath(target);
  try {
    yield* callFs('writeFile', staged, bytes, {flag: 'wx', flush: true, mode: old ? 0o600 : 0o666});
    if (old && process.getuid?.() === 0) yield* callFs('chown', staged, old.uid, old.gid);
    if (old) yield* callFs('chmod', staged, old.mode);
    yield* callFs('rename', staged, target);
  } catch (error) {
    if (!CANNOT_REPLACE.includes(codeOf(error)!)) throw error;
    yield* callFs('writeFile', target, bytes, {flush: true});
  } finally {
    rmSync(staged, {force: true});
  }
}
