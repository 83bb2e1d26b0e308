// Lets processes take turns. The system frees each kind of lock when its holder dies, so none is ever stale.
import {closeSync, constants, openSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../../../core/cache-folder';
import {codeOf} from '../../../core/errors/types';
import type {Operation} from '../../../core/operation';
import {withProgress} from '../../../core/scopes/span';
import {pause} from '../../../core/scopes/wait';
import {EXCLUSIVE_OPEN} from '../../../platform';

type Release = () => void;

const RETRY_MS = 50;

/** Where there can be no lock, the task still runs. */
const NO_LOCK: Release = () => {};

/** Linux has socket names that are no files. Some versions of Node pad them, so they are given at full length. */
function* bindName(id: string): Operation<Release | undefined> {
  const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
  let code: string | undefined = 'EADDRINUSE';
  server.on('error', (error) => (code = codeOf(error))).unref();
  server.listen({path: `\0tooling-js/${process.geteuid!()}/${id}`.padEnd(108, '.'), exclusive: true});
  if (server.listening) return () => void server.close();
  yield* pause(0);
  return code === 'EADDRINUSE' ? undefined : NO_LOCK;
}

function openExclusively(id: string, flag: number): Release | undefined {
  const folder = cacheFolder('locks-1');
  if (!folder) return NO_LOCK;
  try {
    const descriptor = openSync(join(folder, id), constants.O_RDWR | constants.O_CREAT | flag, 0o600);
    return () => closeSync(descriptor);
  } catch (error) {
    return ['EAGAIN', 'EBUSY'].includes(codeOf(error)!) ? undefined : NO_LOCK;
  }
}

function* tryLock(id: string): Operation<Release | undefined> {
  return EXCLUSIVE_OPEN === undefined ? yield* bindName(id) : openExclusively(id, EXCLUSIVE_OPEN);
}

function* waitForLock(id: string): Operation<Release> {
  for (;;) {
    yield* pause(RETRY_MS);
    const release = yield* tryLock(id);
    if (release) return release;
  }
}

export function* withLock<T>(id: string, name: string, work: (hasWaited: boolean) => Operation<T>): Operation<T> {
  const atOnce = yield* tryLock(id);
  const release = atOnce ?? (yield* withProgress(`Waiting for another run of ${name}`, waitForLock(id)));
  try {
    return yield* work(!atOnce);
  } finally {
    release();
  }
}
