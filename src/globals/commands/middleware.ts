// What `sh.use` puts round each command.
import {FOREIGN_USE} from '../../../plugin/protocol';
import {check, checkOptions, OBJECT, rule, STRING} from '../../core/errors/options';
import {inside, isInside} from '../../core/scopes/context';
import {settled} from '../../core/scopes/interrupt';
import {step} from '../../core/steps/step';
import {invoke} from '../../core/steps/calls';
import type {Operation} from '../../core/operation';
import {isBytes, type AnyResult, type CommandOptions, type CommandResult} from './options';
import type {Request} from './request';

export interface Command {
  text: string;
  options: CommandOptions;
}

export type Middleware = (
  command: Command,
  next: (command: Command) => CommandResult,
) => Partial<CommandResult> | Promise<Partial<CommandResult>>;

const RESULT = rule("what next(command) gives, or an object such as {code: 0, stdout: ''}", (value) => {
  const {code = 0, stdout = '', stderr = ''} = (value ?? {}) as Partial<AnyResult>;
  return OBJECT.test(value) && Number.isInteger(code) && isBytes(stdout) && isBytes(stderr);
});

type BackEnd = (request: Request) => Operation<AnyResult>;

export function throughMiddleware(request: Request, backEnd: BackEnd): Operation<AnyResult> {
  // The commands that a middleware runs itself would lead back to it without end.
  const [first, ...rest] = request.middleware.filter((middleware) => !isInside(middleware));
  return first ? through(first, {...request, reads: 'both', middleware: rest}, backEnd) : backEnd(request);
}

function* through(middleware: Middleware, request: Request, backEnd: BackEnd): Operation<AnyResult> {
  const command: Command = {text: request.form.text, options: {...request.options}};
  const next = step('next', (changed: Command = command): Operation<AnyResult> => {
    check('next: the text of the command', changed?.text, STRING);
    const options = checkOptions('next', changed.options ?? request.options, request.target.rules);
    const form =
      changed.text === request.form.text ? request.form : {...request.form, text: changed.text, argv: undefined};
    const [inner, ...rest] = request.middleware;
    const passed = {...request, form, options, middleware: rest};
    return inner ? through(inner, passed, backEnd) : backEnd(passed);
  });
  const answer = yield* inside(
    middleware,
    settled(invoke(FOREIGN_USE, middleware, [command, next]), 'Async middleware'),
  );
  check('sh.use: the result of the middleware', answer, RESULT);
  return completed(answer as Partial<AnyResult>, request.options);
}

export function completed(partial: Partial<AnyResult>, {encoding}: CommandOptions): AnyResult {
  const as = (text: string | Buffer): string | Buffer =>
    encoding === 'buffer' && typeof text === 'string' ? Buffer.from(text) : text;
  const {code = partial.ok === false ? 1 : 0, stdout = '', stderr = '', all = `${stdout}${stderr}`} = partial;
  const output = {stdout: as(stdout), stderr: as(stderr), all: as(all)};
  return {signal: null, pid: undefined, duration: 0, timedOut: false, ...partial, code, ok: code === 0, ...output};
}
