import {Use} from '../../../plugin/protocol';
import {isThenable, type Operation} from '../../core/operation';
import {runState} from '../../core/run';
import {awaited} from '../../core/scopes/interrupt';
import {warnOnce} from '../../core/scopes/say';
import {step, type StepCall} from '../../core/steps/step';
import {isJob} from '../commands/jobs/job';

export const wait = step<<Value>(promise: Value) => Awaited<Value>>(
  'wait',
  function (this: StepCall, ...args: unknown[]): Operation<unknown> {
    const [value] = args;
    // Each of these is a habit from elsewhere, and would go on at once.
    const items = args.flat();
    if (args.length === 0 || items.some(isJob))
      throw new TypeError('wait takes a promise. To wait for a job, call job.wait().');
    if (args.length > 1 || (Array.isArray(value) && items.some(isThenable)))
      throw new TypeError('wait takes one promise. For several, write wait(Promise.all([…])).');
    if (!(this.use & Use.read) && /^(number|string)$/.test(typeof value) && /^[\d.]+ ?(ms|s|m|h)?$/.test(`${value}`))
      warnOnce('wait takes a promise, and goes on at once with this. To pause, use sleep.');
    // A signal must reach the `finally` blocks round it.
    runState.host.signals.arm();
    return awaited(value, 'The promise given to wait');
  },
);
