// The entry of the thread that runs commands while the main thread blocks.
import {workerData} from 'node:worker_threads';
import {launch} from '../launch';
import {POSTED, UNREAD_BYTES, type Report, type Request, type WorkerData} from './messages';

const MOST_UNREAD = 1 << 20;
const {port, counters} = workerData as WorkerData;

function post(report: Report): void {
  port.postMessage(report);
  Atomics.add(counters, POSTED, 1);
  Atomics.notify(counters, POSTED);
}

port.on('message', ({id, spec}: Request) => {
  launch(spec, {
    started: (pid) => post({id, event: 'started', args: [pid]}),
    exited: () => post({id, event: 'exited', args: []}),
    ended: (exit) => post({id, event: 'ended', args: [exit]}),
    output(stream, bytes) {
      Atomics.add(counters, UNREAD_BYTES, bytes.length);
      post({id, event: 'output', args: [stream, bytes]});
      for (let unread; (unread = Atomics.load(counters, UNREAD_BYTES)) > MOST_UNREAD;) {
        Atomics.wait(counters, UNREAD_BYTES, unread);
      }
    },
  });
});
