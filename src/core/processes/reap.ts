// Ends commands when there is no event loop left to do it in the usual way.
import {spawnSync} from 'node:child_process';
import {rmSync} from 'node:fs';
import {blockFor, now} from '../clock';
import {once} from '../once';
import {endTree, GRACE_MS, type EndOptions, type Tree} from './tree';

/** A command that ends something out of this machine's reach. */
export interface StopCommand {
  file: string;
  args: string[];
  input?: string;
  cwd?: string;
  /** From `changesOf`. */
  env?: Record<string, string | null>;
}

/** What the guard is started with, and so what its reaper has too. */
export const guardEnvironment = once((): NodeJS.ProcessEnv => {
  const {NODE_OPTIONS: _, ...env} = process.env;
  return env;
});

/** An environment as it differs from the guard's, since the guard's list is written anew for each command. */
export function changesOf(env: NodeJS.ProcessEnv): StopCommand['env'] {
  const base = guardEnvironment();
  const names = Object.keys({...base, ...env}).filter((name) => env[name] !== base[name]);
  return Object.fromEntries(names.map((name) => [name, env[name] ?? null]));
}

/** What must not outlive the runner. */
export interface Guarded {
  tree?: Tree;
  /** What ends the tree first. */
  signal?: NodeJS.Signals;
  stopCommand?: StopCommand;
  leftover?: string;
}

export function reap(guardedItems: Guarded[], isInterrupted = false): void {
  // Stopping a far command may need a connection that another item closes.
  for (const {stopCommand} of guardedItems.toSorted((a, b) => Number(!a.tree) - Number(!b.tree))) {
    if (!stopCommand) continue;
    const {file, args, input, cwd} = stopCommand;
    const variables = Object.entries({...guardEnvironment(), ...stopCommand.env});
    const env = Object.fromEntries(variables.map(([name, value]) => [name, value ?? undefined]));
    spawnSync(file, args, {input, cwd, env, stdio: ['pipe', 'ignore', 'ignore'], timeout: 2 * GRACE_MS});
  }
  // All trees take their turns side by side, and share each pause.
  const nap = function* (): Generator<never, void> {
    yield undefined as never;
  };
  const options: Omit<EndOptions, 'signal'> = {isInterrupted, startedAt: now(), nap};
  let endings = guardedItems.flatMap(({tree, signal = 'SIGTERM'}) =>
    tree ? [endTree(tree, {...options, signal})] : [],
  );
  while ((endings = endings.filter((ending) => !ending.next().done)).length > 0) blockFor(10);
  for (const {leftover} of guardedItems) if (leftover) rmSync(leftover, {recursive: true, force: true});
}
