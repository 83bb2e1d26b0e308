// The way of a request to its process: through the script's middleware, then the flags of the run.
import {FOREIGN_USE} from '../../../plugin/protocol';
import {check, checkOptions, OBJECT, rule, STRING} from '../../core/errors/options';
import {inside, isInside} from '../../core/scopes/context';
import {isOnlyShown} from '../../core/output/dry-run';
import {settled} from '../../core/scopes/interrupt';
import {say} from '../../core/scopes/say';
import {step} from '../../core/steps/step';
import {mask} from '../../core/output/secrets';
import {paint, quoteLines, showDuration} from '../../core/output/style';
import {beginSpan} from '../../reporters/trace';
import {settings} from '../../core/run';
import {invoke} from '../../core/steps/calls';
import type {Operation} from '../../core/operation';
import {execute} from './execute';
import {COMMAND_RULES, isBytes, type AnyResult, type CommandOptions, type CommandResult} from './options';
import {titleOf, type Request} from './request';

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

export function* dispatch(request: Request, all: readonly Middleware[]): Operation<AnyResult> {
  // The commands that a middleware runs itself would lead back to it without end.
  const chain = all.filter((middleware) => !isInside(middleware));
  return yield* through(chain, chain.length > 0 ? {...request, reads: 'both'} : request);
}

function* through([middleware, ...rest]: Middleware[], request: Request): Operation<AnyResult> {
  if (!middleware) return yield* observed(request);
  const command: Command = {text: request.form.text, options: {...request.options}};
  const next = step('next', (changed: Command = command): Operation<AnyResult> => {
    check('next: the text of the command', changed?.text, STRING);
    const options = checkOptions('next', changed.options ?? request.options, COMMAND_RULES);
    const form =
      changed.text === request.form.text ? request.form : {...request.form, text: changed.text, argv: undefined};
    return through(rest, {...request, form, options});
  });
  const answer = yield* inside(
    middleware,
    settled(invoke(FOREIGN_USE, middleware, [command, next]), 'Async middleware'),
  );
  check('sh.use: the result of the middleware', answer, RESULT);
  return completed(answer as Partial<AnyResult>, request.options);
}

function completed(partial: Partial<AnyResult>, {encoding}: CommandOptions): AnyResult {
  const as = (text: string | Buffer): string | Buffer =>
    encoding === 'buffer' && typeof text === 'string' ? Buffer.from(text) : text;
  const {code = partial.ok === false ? 1 : 0, stdout = '', stderr = '', all = `${stdout}${stderr}`} = partial;
  const output = {stdout: as(stdout), stderr: as(stderr), all: as(all)};
  return {signal: null, pid: undefined, duration: 0, timedOut: false, ...partial, code, ok: code === 0, ...output};
}

function* observed(request: Request): Operation<AnyResult> {
  const {form, options} = request;
  if (!options.readOnly && isOnlyShown(() => titleOf(request))) return completed({}, options);
  if (options.x) say(`${mask(form.text)}\n`, 'stdout');
  const endSpan = beginSpan('command', titleOf(request));
  let result: AnyResult | undefined;
  try {
    return (result = yield* execute(request));
  } finally {
    endSpan({code: result?.code});
    if (settings.verbose) {
      const outcome = result
        ? `${showDuration(result.duration)}${result.ok ? '' : `, status ${result.code}`}`
        : 'stopped';
      say(`${paint('dim', '$')} ${quoteLines(titleOf(request))} ${paint('dim', `(${outcome})`)}\n`);
    }
  }
}
