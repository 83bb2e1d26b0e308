// The main thread's side of a step that blocks.
import {join} from 'node:path';
import {BUILD_FOLDER} from '../../../platform';
import {now} from '../../clock';
import type {Exit, Launch, Listener} from '../launch';
import {bytesIn, POSTED, UNREAD_BYTES, type Order, type Report, type WorkerData, type WorkName} from './messages';
import {once} from '../../once';
import {nextId} from '../../run';

/** A thread that fails to start cannot say so to one that is blocked. */
const START_LIMIT_MS = 60_000;

const listeners = new Map<number, object>();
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
  if (Atomics.wait(counters, POSTED, 0, START_LIMIT_MS) === 'timed-out')
    throw new Error('The thread that runs blocking steps did not start.');
  // A daemon's output comes after its command has ended.
  port1.on('message', dispatch).unref();
  return {port: port1, counters};
}

function dispatch(report: Report): void {
  const {id, event, args} = report;
  const listener = listeners.get(id) as Record<string, (...args: unknown[]) => void> | undefined;
  Atomics.sub(channel().counters, UNREAD_BYTES, bytesIn(report));
  Atomics.notify(channel().counters, UNREAD_BYTES);
  if (event === 'ended' && !(args[0] as Exit | undefined)?.hasLeftovers) listeners.delete(id);
  // A Buffer arrives as a plain array of bytes.
  const restored = (arg: unknown): unknown =>
    arg instanceof Uint8Array ? Buffer.from(arg.buffer, arg.byteOffset, arg.length) : arg;
  listener?.[event]!(...args.map(restored));
}

/** Returns how to stop the work. While this thread blocks, the listener is called from `relayFromWorker`. */
export function startOnWorker(name: WorkName, spec: unknown, listener: object): () => void {
  const id = nextId();
  const send = (order: Order): void => channel().port.postMessage(order);
  send({id, work: {name, spec, events: Object.keys(listener)}});
  listeners.set(id, listener);
  return () => send({id});
}

/** Returns once the command has started, or has failed to. */
export function launchOnWorker(spec: Launch, listener: Listener): undefined {
  let isKnown = false;
  startOnWorker('launch', spec, {
    ...listener,
    started: (pid) => ((isKnown = true), listener.started(pid)),
    ended: (exit) => ((isKnown = true), listener.ended(exit)),
  } satisfies Listener);
  while (!isKnown) relayFromWorker(Infinity);
}

/** Blocks until the worker has reported something or the time has come. */
export function relayFromWorker(time: number): void {
  const {port, counters} = channel();
  const posted = Atomics.load(counters, POSTED);
  const received = process.getBuiltinModule('node:worker_threads').receiveMessageOnPort(port);
  if (received) dispatch(received.message as Report);
  else Atomics.wait(counters, POSTED, posted, Math.max(0, time - now()));
}
