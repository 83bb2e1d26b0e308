// The main thread's side of a blocking command.
import {join} from 'node:path';
import {BUILD_FOLDER} from '../../../platform';
import {now} from '../../clock';
import type {Launch, Listener} from '../launch';
import {POSTED, UNREAD_BYTES, type Report, type Request, type WorkerData} from './messages';
import {once} from '../../once';
import {nextId} from '../../run';

/** A thread that fails to start cannot say so to one that is blocked. */
const START_LIMIT_MS = 60_000;

const listeners = new Map<number, Listener>();
const channel = once(startWorker);

function startWorker(): WorkerData {
  const {MessageChannel, Worker} = process.getBuiltinModule('node:worker_threads');
  const {port1, port2} = new MessageChannel();
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const workerData: WorkerData = {port: port2, counters};
  // No preloads of the script's, and no streams that would need the main thread's event loop.
  const bare = {
    execArgv: [],
    env: {PATH: process.env.PATH, TMPDIR: process.env.TMPDIR ?? ''},
    stdout: true,
    stderr: true,
  };
  new Worker(join(BUILD_FOLDER, 'worker.js'), {
    workerData,
    transferList: [port2],
    trackUnmanagedFds: false,
    ...bare,
  }).unref();
  // A daemon's output comes after its command has ended.
  port1.on('message', dispatch).unref();
  return {port: port1, counters};
}

function dispatch(report: Report): void {
  const listener = listeners.get(report.id);
  if (report.event === 'output') {
    const [stream, {buffer, byteOffset, length}] = report.args;
    Atomics.sub(channel().counters, UNREAD_BYTES, length);
    Atomics.notify(channel().counters, UNREAD_BYTES);
    listener?.output(stream, Buffer.from(buffer, byteOffset, length));
  } else {
    if (report.event === 'ended' && !report.args[0].hasLeftovers) listeners.delete(report.id);
    Reflect.apply(listener![report.event], listener, report.args);
  }
}

/** Returns once the command has started, or has failed to. */
export function launchOnWorker(spec: Launch, listener: Listener): undefined {
  let isKnown = false;
  const request: Request = {id: nextId(), spec};
  channel().port.postMessage(request);
  listeners.set(request.id, {
    ...listener,
    started: (pid) => ((isKnown = true), listener.started(pid)),
    ended: (exit) => ((isKnown = true), listener.ended(exit)),
  });
  for (const limit = now() + START_LIMIT_MS; !isKnown; relayFromWorker(limit)) {
    if (now() >= limit) throw new Error('The thread that runs blocking commands did not start.');
  }
}

/** Blocks until the worker has reported something or the time has come. */
export function relayFromWorker(time: number): void {
  const {port, counters} = channel();
  const posted = Atomics.load(counters, POSTED);
  const received = process.getBuiltinModule('node:worker_threads').receiveMessageOnPort(port);
  if (received) dispatch(received.message as Report);
  else Atomics.wait(counters, POSTED, posted, Math.max(0, time - now()));
}
