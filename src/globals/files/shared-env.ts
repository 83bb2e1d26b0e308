// Tasks and branches share the variables of whoever started them. This notices where one gets in another's way.
import type {Span} from '../../core/events';
import {currentContext, surroundings} from '../../core/scopes/context';
import {warnOnce} from '../../core/scopes/say';
import type {Scope} from '../../core/scopes/scope';

const FIX = 'Give it variables of its own with within({env: {…}}, …).';

/** The task or branch that last set each variable for others too. */
const setters = new Map<string, {span: Span; value: string | undefined}>();

/** The tasks and branches round the running code whose variables are not their own, innermost first. */
function sharers(): Scope[] {
  const found: Scope[] = [];
  const {env} = surroundings();
  for (let {scope} = currentContext(); scope.parent?.surroundings.env === env; scope = scope.parent) {
    if (scope.options.span?.kind === 'task' || scope.options.span?.kind === 'branch') found.push(scope);
  }
  return found;
}

/** Call it once a variable has been set. `isAssignment` is false where it only filled a gap. */
export function noteChange(name: string, isAssignment = true): void {
  const scopes = sharers();
  if (scopes.length === 0) return;
  const spans = scopes.map(({options}) => options.span!);
  setters.set(name, {span: spans[0]!, value: surroundings().env[name]});
  // Tasks run in branches, and may well set a variable for those that need them.
  if (isAssignment && spans[0]!.kind === 'branch' && scopes[0]!.surroundings.hasSiblings)
    warnOnce(`This branch changes ${name} for the other branches too, because they share env. ${FIX}`);
}

/** Warns if the value that stands in the way of a file's was set by another task or branch. */
export function noteKept(name: string): void {
  const {span, value} = setters.get(name) ?? {};
  if (!span || value !== surroundings().env[name]) return;
  for (let own = surroundings().span; own; own = own.parent) if (own === span) return;
  const setter = span.kind === 'task' ? `the task ${span.name}` : 'another branch';
  if (surroundings().span)
    warnOnce(
      `loadEnv keeps the value of ${name} that ${setter} has set, because they share env. ${FIX} Or give {override: true}.`,
    );
}

const NOTING: ProxyHandler<NodeJS.ProcessEnv> = {
  set(env, name, value) {
    const isSet = Reflect.set(env, name, value);
    if (env === surroundings().env) noteChange(String(name));
    return isSet;
  },
  deleteProperty(env, name) {
    if (name in env && env === surroundings().env) noteChange(String(name));
    return Reflect.deleteProperty(env, name);
  },
};

/** The variables, for a change that is to be noticed. Elsewhere a script gets the object itself. */
export function envToChange(): NodeJS.ProcessEnv {
  const {env, span} = surroundings();
  return span && sharers().length > 0 ? new Proxy(env, NOTING) : env;
}
