import {Cancellation} from '../errors/types';
import {childScope, throwIfCancelled} from '../flow/context';
import {runScope} from '../flow/run-scope';
import {alarm} from '../flow/wait';
import type {Ended, Watch} from '../processes/supervise';
import type {Task} from '../steps/task';
import {checkClient, type Channel, type Transport} from './transport';

/** Connecting counts towards a command's timeout, and its signal stops that too. */
export function* withChannel(
  transport: Transport,
  {deadline, signal, canShareShell = false}: Partial<Watch> & {canShareShell?: boolean},
  use: (channel: Channel) => Task<Ended>,
): Task<Ended> {
  checkClient(transport);
  const scope = childScope({deadline, isTransparent: true});
  const giveUp = (): void => void scope.cancel();
  const callOff = deadline === undefined ? undefined : alarm(deadline, giveUp);
  signal?.addEventListener('abort', giveUp);
  let channel: Channel;
  try {
    channel = yield* runScope(scope, transport.connect(canShareShell));
  } catch (error) {
    throwIfCancelled();
    signal?.throwIfAborted();
    if (error instanceof Cancellation) return {code: null, signal: 'SIGTERM', stop: {isTimeout: true}};
    throw error;
  } finally {
    callOff?.();
    signal?.removeEventListener('abort', giveUp);
  }
  try {
    return yield* use(channel);
  } finally {
    channel.release?.();
  }
}
