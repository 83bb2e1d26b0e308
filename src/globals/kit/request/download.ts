// Streams an answer into a file, which takes its place only when it is whole.
import {closeSync, fchmodSync, fchownSync, openSync, realpathSync, renameSync, statSync} from 'node:fs';
import {dirname} from 'node:path';
import {now} from '../../../core/clock';
import {RequestError} from '../../../core/errors/types';
import {emit, type Span} from '../../../core/events';
import type {Operation} from '../../../core/operation';
import {absolutePath, checkFolder} from '../../../core/scopes/directory';
import {stagingPath} from '../../../core/scratch';
import {removingAfter} from '../../../core/processes/leftover';
import {writeAll} from '../../../core/descriptor';
import {firstHopOf, titleOf, type Call} from './call';
import type {Head} from './exchange';
import type {DownloadOptions} from './options';
import {isOk, perform, type Outcome} from './perform';

const PROGRESS_MS = 50;
/** Servers often call such a file compressed for the journey, which it is not. */
const PACKED = /\.(t?gz|svgz|br)$/i;

/** 304 says that the old one is still right. */
const bringsFile = (outcome: Outcome): boolean => isOk(outcome) && outcome.head!.status !== 304;

function* receive(call: Call<DownloadOptions>, file: string, descriptor: number, span: Span): Operation<Outcome> {
  const {sha256, maxBuffer = Infinity} = call.options;
  const hash = sha256 && process.getBuiltinModule('node:crypto').createHash('sha256');
  let [done, toldAt] = [0, -Infinity];
  function take(bytes: Buffer, {size: total}: Head): void {
    writeAll(descriptor, bytes);
    if (hash) hash.update(bytes);
    done += bytes.length;
    if (now() - toldAt < PROGRESS_MS && done !== total) return;
    toldAt = now();
    emit({type: 'progress', span, done, total});
  }
  const hop = yield* firstHopOf(call, {'accept-encoding': 'identity'});
  const keepsPacking = PACKED.test(file) || PACKED.test(call.url.pathname);
  const outcome = yield* perform(call, {...hop, keepsPacking}, {take, maxBuffer});
  if (!bringsFile(outcome)) return outcome;
  if (outcome.head!.status >= 300) return {...outcome, fault: {message: 'it redirects, but does not say where'}};
  const found = hash && hash.digest('hex');
  if (found !== sha256?.toLowerCase())
    throw new RequestError(`${titleOf(call)} gave a file whose SHA-256 is ${found}, not ${sha256}. It was not kept.`);
  return outcome;
}

export function* download(call: Call<DownloadOptions>, file: string | URL, span: Span): Operation<Outcome> {
  const path = absolutePath(file);
  checkFolder(dirname(path), 'request.download: the folder');
  const old = statSync(path, {throwIfNoEntry: false});
  if (old && !old.isFile())
    throw new Error(`request.download: this is no ordinary file. Name one in its place: ${path}`);
  const target = old ? realpathSync(path) : path;
  const staged = stagingPath(target);
  return yield* removingAfter(staged, function* () {
    const descriptor = openSync(staged, 'wx', old ? 0o600 : 0o666);
    let outcome: Outcome;
    try {
      outcome = yield* receive(call, path, descriptor, span);
      if (old && process.getuid?.() === 0) fchownSync(descriptor, old.uid, old.gid);
      if (old) fchmodSync(descriptor, old.mode & 0o777);
    } finally {
      closeSync(descriptor);
    }
    if (bringsFile(outcome)) renameSync(staged, target);
    return outcome;
  });
}
