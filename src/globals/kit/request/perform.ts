// Follows one exchange to its end, whether the caller suspends or blocks.
import {now} from '../../../core/clock';
import {millisecondsOf} from '../../../core/duration';
import {RequestError} from '../../../core/errors/types';
import type {SpanEnded} from '../../../core/events';
import {isBlocking, type Operation} from '../../../core/operation';
import {relayFromWorker, startOnWorker} from '../../../core/processes/worker/client';
import {runState} from '../../../core/run';
import {throwIfCancelled} from '../../../core/scopes/context';
import {isOutOfDescriptors} from '../../../core/scopes/descriptor-pool';
import {inSpan, newSpan} from '../../../core/scopes/span';
import {alarm, blockingLimit, cancellable, heedSignals, wait} from '../../../core/scopes/wait';
import {titleOf, type Call} from './call';
import {exchange, type Exchange, type Fault, type Head, type Listener} from './exchange';

export interface Outcome {
  head?: Head;
  /** What was kept of the body. */
  chunks: Buffer[];
  fault?: Fault;
  timedOut?: boolean;
  /** Where the last redirect led. */
  movedTo?: string;
}

export interface Reader {
  /** Takes the body of a good answer, which is otherwise kept. */
  take?(bytes: Buffer, head: Head): void;
  /** The status is all that is wanted. */
  skipsBody?: boolean;
  maxBuffer: number;
}

/** How much of the body of an error is kept, unless all of it is the result. */
const KEPT_OF_ERROR = 1 << 16;

export const isOk = ({head, fault, timedOut}: Outcome): boolean => !!head && head.status < 400 && !fault && !timedOut;

export function verdictOf(outcome: Outcome): Pick<SpanEnded, 'outcome' | 'code'> {
  return {outcome: isOk(outcome) ? 'passed' : 'failed', code: outcome.head?.status};
}

/** Reporters show it as they show a command, with the status of its answer. */
export function perform(call: Call, spec: Exchange, reader: Reader): Operation<Outcome> {
  return inSpan(newSpan('command', titleOf(call)), follow(call, spec, reader), {judge: verdictOf});
}

function* follow(call: Call, spec: Exchange, {take, skipsBody, maxBuffer}: Reader): Operation<Outcome> {
  yield* heedSignals();
  const {timeout, complex} = call.options;
  const deadline = timeout === undefined ? Infinity : now() + millisecondsOf(timeout);
  const outcome: Outcome = {chunks: []};
  const errors: unknown[] = [];
  let size = 0;
  let isOver = false;
  let wake = (): void => {};
  function finish(more?: Partial<Outcome>): void {
    if (!isOver) Object.assign(outcome, more);
    isOver = true;
    wake();
  }
  function receive(bytes: Buffer, head: Head): void {
    const isError = head.status >= 400;
    size += bytes.length;
    if (size > maxBuffer && (!isError || complex)) throw tooLarge(call, maxBuffer);
    if (take && !isError) return take(bytes, head);
    outcome.chunks.push(bytes);
    if (isError && !complex && size > KEPT_OF_ERROR) finish();
  }
  const listener: Listener = {
    redirected: (url) => void (outcome.movedTo = url),
    answered(head) {
      outcome.head = head;
      if (skipsBody) finish();
    },
    received(bytes) {
      try {
        if (!isOver) receive(bytes, outcome.head!);
      } catch (error) {
        errors.push(error);
        finish();
      }
    },
    ended: (fault) => finish({fault}),
  };

  const stop = isBlocking() ? startOnWorker('exchange', spec, listener) : exchange(spec, listener);
  try {
    yield* wait({
      suspend: () =>
        cancellable<void>((resolve) => {
          wake = resolve;
          // If something else has blocked the thread, the answer may have come in good time.
          if (deadline < Infinity) return alarm(deadline, () => setImmediate(finish, {timedOut: true}));
        }),
      block() {
        runState.host.signals.lift();
        for (const limit = blockingLimit(deadline); !isOver && now() < limit;) relayFromWorker(limit);
        throwIfCancelled();
        finish({timedOut: true});
      },
    });
  } finally {
    finish();
    stop();
  }
  if (errors.length > 0) throw errors[0];
  // Nothing has been sent, so it can wait for its turn.
  if (isOutOfDescriptors(outcome.fault) && !outcome.movedTo)
    throw Object.assign(new RequestError(`${titleOf(call)} failed: too many files are open`), {code: 'EMFILE'});
  return outcome;
}

function tooLarge(call: Call, limit: number): Error {
  const fix = 'Raise maxBuffer, or save it to a file with request.download.';
  return new RangeError(`The answer is more than maxBuffer (${limit} bytes): ${titleOf(call)}\n${fix}`);
}
