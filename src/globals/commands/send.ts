// The way of a command: form → request → middleware → back end → result.
import type {Operation} from '../../core/operation';
import {mask} from '../../core/output/secrets';
import {settings} from '../../core/run';
import {say} from '../../core/scopes/say';
import {inSpan, newSpan} from '../../core/scopes/span';
import {execute} from './execute';
import {runPiped} from './jobs/job';
import {throughMiddleware} from './middleware';
import type {AnyResult} from './options';
import {pretend} from './pretended';
import {titleOf, type Request} from './request';

export function send(request: Request): Operation<AnyResult> {
  return runPiped(request, (piped) => throughMiddleware(piped, toBackEnd));
}

function* toBackEnd(request: Request): Operation<AnyResult> {
  const {form, options} = request;
  if (settings.dryRun && !options.readOnly) return pretend(request);
  if (options.x) say(`${mask(form.text)}\n`, 'stdout');
  return yield* inSpan(newSpan('command', titleOf(request), options.interactive), execute(request), {
    judge: ({ok, code}) => ({outcome: ok ? 'passed' : 'failed', code}),
  });
}
