// How the output of a command reaches the user, when it passes through the runner.
import {emit} from '../../core/events';
import {STREAMS, type StreamName} from '../../core/output/console';
import {isDeliveryPlain} from '../../core/output/copies';
import {Group} from '../../core/output/group';
import {Outlet, rootOutlet} from '../../core/output/outlet';
import {hasColour, isStyledTerminal} from '../../core/output/style';
import {settings} from '../../core/run';
import {surroundings} from '../../core/scopes/context';
import type {CommandOptions} from './options';
import type {Request} from './request';

export interface Showing {
  write(stream: StreamName, bytes: Buffer): void;
  end(hasFailed: boolean): void;
}

/** Each command has an outlet of its own, because its output interleaves with that of others. */
export function startShowing(): Showing {
  const {outlet: parent, span: within} = surroundings();
  parent.flush();
  function show(stream: StreamName, bytes: Buffer): void {
    emit({type: 'output', within, bytes});
    parent.write(stream, bytes);
  }
  const held = settings.quiet ? new Group({write: (_, bytes) => show('stderr', bytes)}) : undefined;
  function hold(stream: StreamName, bytes: Buffer): void {
    emit({type: 'output', within, bytes, isHidden: true});
    held!.write(stream, bytes);
  }
  const outlet = new Outlet({write: held ? hold : show});
  return {
    write: (stream, bytes) => outlet.write(stream, bytes),
    end(hasFailed) {
      outlet.close();
      if (hasFailed) held?.close();
      else held?.discard();
    },
  };
}

/** Tells a runner inside the command that the colours were not the user's wish, and are not for what it reads. */
const FORCED = 'TOOLING_FORCED_COLOR';

/** A command in a branch sees no terminal. It is asked for colours all the same if only a terminal gets its output. */
export function withColours(request: Request): Request {
  const {env, outlet} = surroundings();
  const adding = (added: CommandOptions['env']): Request => ({
    ...request,
    options: {...request.options, env: {...added, ...request.options.env}},
  });
  if (request.target.name) return request;
  if (env[FORCED]) return goesOnlyToTerminal(request) ? request : adding({FORCE_COLOR: undefined, [FORCED]: undefined});
  if (outlet === rootOutlet || !goesOnlyToTerminal(request) || env.FORCE_COLOR !== undefined || env.NO_COLOR)
    return request;
  const isWanted = STREAMS.every((stream) => isStyledTerminal(stream) && hasColour(stream));
  return isWanted && !request.options.env?.NO_COLOR ? adding({FORCE_COLOR: '1', [FORCED]: '1'}) : request;
}

function goesOnlyToTerminal({form, options, reads, isCaught, hidesStdout}: Request): boolean {
  if (reads !== 'nothing' || isCaught || hidesStdout || options.spawn || !isDeliveryPlain()) return false;
  // Colours would go into the pipe, the file or the substitution too.
  const unquoted = form.text.replace(/\\[^]|'[^']*'|"(?:[^"\\$`]|\\[^]|\$(?!\())*"/g, '');
  return !/[|>`]|[$<]\(/.test(unquoted.replace(/\|\||\d?>&[12]|\d?> *\/dev\/null/g, ''));
}
