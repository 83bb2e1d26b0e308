import {Use} from '../../../plugin/protocol';
import type {Operation} from '../operation';
import {settled} from '../scopes/interrupt';
import {invoke} from './calls';

/** Evaluates a deferred argument. If it gives a function, that is called. If it gives a promise, that is awaited. */
export function evaluate(body: unknown, use: number, args: unknown[] = [], receiver?: unknown): Operation<unknown> {
  function* evaluateAndCall(): Operation<unknown> {
    const ownUse = use & (Use.read | Use.caught);
    const value = typeof body === 'function' ? yield* invoke(ownUse, body, args, receiver) : body;
    return typeof value === 'function' ? yield* invoke(ownUse, value) : value;
  }
  return settled(evaluateAndCall());
}

/** What a deferred argument of this type comes to. */
export type Evaluated<Body> = Awaited<Body extends (...args: never[]) => infer Result ? Result : Body>;
