// The ways to read a job's output. Each starts from its beginning, however late it comes.
import {Readable} from 'node:stream';
import {stripVTControlCharacters} from 'node:util';
import {throwIfCancelled} from '../../../core/scopes/context';
import {cancellable, keepAlive, wait} from '../../../core/scopes/wait';
import type {StreamName} from '../../../core/output/console';
import {runAsync, type Operation} from '../../../core/operation';
import {TAIL_BYTES} from '../capture';
import {succeeded, tooMuchOutput} from '../failure';
import {LineSplitter} from '../lines';
import type {Background} from './background';

export function checkWhole(job: Background, stream: StreamName): void {
  if (job.capture.isCut(stream)) throw tooMuchOutput(job.request, stream, job.capture.limits[stream]);
}

/** A slow reader slows the job. */
export function streamOf(job: Background, wanted: StreamName): Readable {
  checkWhole(job, wanted);
  let makeRoom: (() => void) | undefined;
  let stopFollowing = (): void => {};
  const readable = new Readable({
    read: () => makeRoom?.(),
    destroy(error, done) {
      stopFollowing();
      makeRoom?.();
      done(error);
    },
  });
  stopFollowing = job.follow({
    output(stream, bytes, control) {
      if (stream !== wanted || readable.push(bytes) || makeRoom || !control) return;
      control.holdUntil(new Promise<void>((resolve) => (makeRoom = (): void => resolve((makeRoom = undefined)))));
    },
    ended: () => void readable.push(null),
  });
  const iterate = readable[Symbol.asyncIterator].bind(readable);
  return Object.assign(readable, {[Symbol.asyncIterator]: () => awaitedChunks(iterate())});
}

/** Waiting for a chunk keeps the script alive, and can be cancelled. */
async function* awaitedChunks(chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer, void> {
  const next = (): Operation<IteratorResult<Buffer>> =>
    wait({
      block: () => ({done: true, value: undefined}),
      suspend: () =>
        cancellable<IteratorResult<Buffer>>((resolve, reject) => {
          chunks.next().then(resolve, reject);
          return keepAlive();
        }),
    });
  try {
    for (let chunk; !(chunk = await runAsync(next())).done;) yield chunk.value;
  } finally {
    // It would settle only after the chunk that was asked for.
    void chunks.return?.();
  }
}

export async function* linesOfJob(job: Background): AsyncGenerator<string, void> {
  const readable = streamOf(job, 'stdout');
  const splitter = new LineSplitter();
  try {
    for await (const chunk of readable) {
      for (const line of splitter.push(chunk as Buffer)) {
        throwIfCancelled();
        yield line;
      }
    }
    yield* splitter.end();
  } finally {
    readable.destroy();
  }
  const wasHeeded = job.isHeeded;
  const result = await runAsync(job.result());
  if (!wasHeeded && !job.request.options.complex) succeeded(job.request, result);
}

/** Gives nothing if the job ends first. A pattern can span lines, and need not allow for colours. */
export function findInOutput(job: Background, pattern: string | RegExp): Operation<RegExpExecArray | undefined> {
  const source = typeof pattern === 'string' ? pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&') : pattern.source;
  const flags = typeof pattern === 'string' ? '' : pattern.flags.replace(/[gym]/g, '');
  const regExp = new RegExp(source, `${flags}m`);
  const seen = {stdout: {text: '', decoder: new TextDecoder()}, stderr: {text: '', decoder: new TextDecoder()}};
  return job.until((done) => ({
    output(stream, bytes) {
      const recent = seen[stream];
      recent.text = recent.text.slice(-TAIL_BYTES / 16) + recent.decoder.decode(bytes, {stream: true});
      const match = regExp.exec(stripVTControlCharacters(recent.text)) ?? regExp.exec(recent.text);
      if (match) done(match);
    },
    ended: () => done(undefined),
  }));
}
