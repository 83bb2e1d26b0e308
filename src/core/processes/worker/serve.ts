// The worker's side of a step that blocks.
import {workerData} from 'node:worker_threads';
import {bytesIn, POSTED, UNREAD_BYTES, type Order, type Report, type WorkerData, type WorkName} from './messages';

/** Takes plain data and a listener. It may return how to stop it. */
type Work = (spec: never, listener: never) => (() => void) | void;

const MOST_UNREAD = 1 << 20;
const {port, counters} = workerData as WorkerData;

function wakeMainThread(): void {
  Atomics.add(counters, POSTED, 1);
  Atomics.notify(counters, POSTED);
}

function post(report: Report): void {
  Atomics.add(counters, UNREAD_BYTES, bytesIn(report));
  port.postMessage(report);
  wakeMainThread();
  for (let unread; (unread = Atomics.load(counters, UNREAD_BYTES)) > MOST_UNREAD;) {
    Atomics.wait(counters, UNREAD_BYTES, unread);
  }
}

export function serve(works: Record<WorkName, Work>): void {
  const stops = new Map<number, () => void>();
  port.on('message', ({id, work}: Order) => {
    if (!work) return stops.get(id)?.();
    const reporterOf =
      (event: string) =>
      (...args: unknown[]): void => {
        if (event === 'ended') stops.delete(id);
        post({id, event, args});
      };
    const listener = Object.fromEntries(work.events.map((event) => [event, reporterOf(event)]));
    const stop = works[work.name](work.spec as never, listener as never);
    if (stop) stops.set(id, stop);
  });
  wakeMainThread();
}
