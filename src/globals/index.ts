// Joins the table of globals to the runtime. A part is loaded when a script first names something in it.
import {GLOBALS, type GlobalName, type Part} from '../../plugin/globals';
import {foreignGlobals} from '../modules/foreign-globals';
import {namedGlobals} from '../core/run';

const PARTS = {
  commands: (): typeof import('./commands') => require('./commands'),
  remote: (): typeof import('./remote') => require('./remote'),
  flow: (): typeof import('./flow') => require('./flow'),
  tasks: (): typeof import('./tasks') => require('./tasks'),
  stages: (): typeof import('./stages') => require('./stages'),
  kit: (): typeof import('./kit') => require('./kit'),
  'kit/request': (): typeof import('./kit/request') => require('./kit/request'),
  files: (): typeof import('./files') => require('./files'),
} satisfies Record<Part, unknown>;

type ExportsOf<Name extends Part> = ReturnType<(typeof PARTS)[Name]>;

/** What the runtime has for each global. It does not compile while a row of the table has nothing. */
export type Implementation<Name extends GlobalName> = (ExportsOf<'commands'> &
  ExportsOf<'remote'> &
  ExportsOf<'flow'> &
  ExportsOf<'tasks'> &
  ExportsOf<'stages'> &
  ExportsOf<'kit'> &
  ExportsOf<'kit/request'> &
  ExportsOf<'files'>)[Name];

export const globals: object = {
  /** Stands for `env` where the script changes a variable. */
  get envToChange(): NodeJS.ProcessEnv {
    return (require('./files/shared-env') as typeof import('./files/shared-env')).envToChange();
  },
};

for (const [name, {part, kind, defers, givesWay}] of Object.entries(GLOBALS)) {
  let found: unknown;
  Object.defineProperty(globals, name, {
    get(): unknown {
      if ((givesWay || foreignGlobals.areLoaded) && Object.hasOwn(globalThis, name)) return theirs(name, defers);
      if (!found) namedGlobals.add(name);
      found ??= (PARTS[part]() as Record<string, unknown>)[name];
      return kind === 'value' ? (found as () => unknown)() : found;
    },
  });
}

/** Another tool's function takes its last argument as it was written, which the compiler has put off. */
function theirs(name: string, defers: unknown): unknown {
  const value = (globalThis as Record<string, unknown>)[name];
  if (defers !== 'body' || typeof value !== 'function') return value;
  return (...args: unknown[]): unknown => {
    const body = args.at(-1);
    const isDeferred = typeof body === 'function' && (args.length > 1 || name === 'retry' || name === 'defer');
    return isDeferred ? value(...args.slice(0, -1), body()) : value(...args);
  };
}
