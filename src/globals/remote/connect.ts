import {existsSync} from 'node:fs';
import {Cancellation} from '../../core/errors/types';
import {childScope, throwIfCancelled} from '../../core/scopes/context';
import {runScope} from '../../core/scopes/run-scope';
import {alarm} from '../../core/scopes/wait';
import type {Ended, Watch} from '../../core/processes/supervise';
import type {Operation} from '../../core/operation';
import {checkClient, type Channel, type Transport} from './transport';

/** What comes before a command counts towards its timeout, and its signal stops that too. */
export function* afterPreparing<T>(
  {deadline, signal}: Partial<Watch>,
  prepare: Operation<T>,
  run: (prepared: T) => Operation<Ended>,
): Operation<Ended> {
  const scope = childScope({deadline, isTransparent: true});
  const giveUp = (): void => void scope.cancel();
  const callOff = deadline === undefined ? undefined : alarm(deadline, giveUp);
  signal?.addEventListener('abort', giveUp);
  let prepared: T;
  try {
    prepared = yield* runScope(scope, prepare);
  } catch (error) {
    throwIfCancelled();
    signal?.throwIfAborted();
    if (error instanceof Cancellation) return {code: null, signal: 'SIGTERM', stop: {isTimeout: true}};
    throw error;
  } finally {
    callOff?.();
    signal?.removeEventListener('abort', giveUp);
  }
  return yield* run(prepared);
}

export function withChannel(
  transport: Transport,
  {canShareShell = false, ...watch}: Partial<Watch> & {canShareShell?: boolean},
  use: (channel: Channel) => Operation<Ended>,
): Operation<Ended> {
  checkClient(transport);
  return afterPreparing(watch, transport.connect(canShareShell), function* (channel) {
    try {
      return yield* use(channel);
    } finally {
      channel.release?.();
    }
  });
}

/** The folder and the variables that a client was started with say which machine it reached, as KUBECONFIG does. */
export interface ClientPlace {
  cwd: string;
  env: NodeJS.ProcessEnv;
}

export function fromPlace<T>({cwd, env}: ClientPlace, operation: Operation<T>): Operation<T> {
  return runScope(childScope({env, directory: {path: existsSync(cwd) ? cwd : '/'}, isTransparent: true}), operation);
}
