import {immediately, type Task} from '../steps/task';
import {addDeferred} from './cleanup';
import {evaluate} from './run-scope';
import {splitBody, step, type StepCall} from './step';

export const defer = step<(body: unknown) => void>('defer', function (this: StepCall, ...args: unknown[]): Task<void> {
  const [, body] = splitBody('defer(body)', args, 1);
  return immediately(() => addDeferred(() => evaluate(body, this.use)));
});
