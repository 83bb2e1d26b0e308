// Makes the steps of a runner give promises, for code that the plugin has not seen.
import {FOREIGN_USE, Use} from '../../plugin/protocol';
import {check, FUNCTION} from '../core/errors/options';
import {framesOf} from '../core/errors/place';
import {isPlainProgram} from '../core/lifetime/process';
import {call, handlerOf, type Callable} from '../core/steps/calls';
import {isJob} from '../globals/commands/jobs/job';
import type {Middleware} from '../globals/commands/middleware';
import type {CommandOptions} from '../globals/commands/options';
import type {Runner} from '../globals/commands/runner-types';

const isStep = (value: unknown): value is Callable => typeof value === 'function' && !!handlerOf(value as Callable);

/** The stack of a step's own error is all of the runtime. The program needs the place of its call. */
function withCaller(error: unknown, origin: {stack?: string}): unknown {
  if (!(error instanceof Error) || !isPlainProgram() || framesOf(error).length > 0) return error;
  const [, ...frames] = String(origin.stack).split('\n');
  Reflect.set(error, 'stack', [String(error), ...frames].join('\n'));
  return error;
}

function promisedStep(step: Callable): (...args: unknown[]) => Promise<unknown> {
  async function promised(...args: unknown[]): Promise<unknown> {
    const origin = {};
    Error.captureStackTrace(origin, promised);
    try {
      const result = await call(FOREIGN_USE | Use.promise, undefined, step, args);
      // A job is changed in place, because it is known by identity when it is another command's input.
      return isJob(result) ? withMembersOf(result, result) : result;
    } catch (error) {
      throw withCaller(error, origin);
    }
  }
  return Object.defineProperty(promised, 'name', {value: step.name});
}

function withMembersOf<Target extends object>(target: Target, source: object): Target {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(source))) {
    Object.defineProperty(target, name, isStep(member.value) ? {...member, value: promisedStep(member.value)} : member);
  }
  return target;
}

export function promisedRunner(runner: Runner): unknown {
  return Object.assign(withMembersOf(promisedStep(runner), runner), {
    with: (options: CommandOptions): unknown => promisedRunner(runner.with(options)),
    use(middleware: Middleware): () => void {
      check('sh.use: the middleware', middleware, FUNCTION);
      return runner.use((command, next) => middleware(command, promisedStep(next) as never));
    },
  });
}
