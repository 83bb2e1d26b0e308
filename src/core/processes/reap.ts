// Ends commands when there is no event loop left to do it in the usual way.
import {spawnSync} from 'node:child_process';
import {rmSync} from 'node:fs';
import {blockFor, now} from '../clock';
import {endTree, GRACE_MS, type Manner, type Tree} from './tree';

/** A command that ends something out of this machine's reach. */
export interface StopCommand {
  file: string;
  args: string[];
  input?: string;
  cwd?: string;
}

/** What must not outlive the runner. */
export interface Guarded {
  tree?: Tree;
  stopCommand?: StopCommand;
  leftover?: string;
}

export function reap(guardedItems: Guarded[], isInterrupted = false): void {
  // Stopping a far command may need a connection that another item closes.
  for (const {stopCommand} of guardedItems.toSorted((a, b) => Number(!a.tree) - Number(!b.tree))) {
    if (!stopCommand) continue;
    const {file, args, input, cwd} = stopCommand;
    spawnSync(file, args, {input, cwd, stdio: ['pipe', 'ignore', 'ignore'], timeout: 2 * GRACE_MS});
  }
  // All trees take their turns side by side, and share each pause.
  const nap = function* (): Generator<never, void> {
    yield undefined as never;
  };
  const manner: Manner = {signal: 'SIGTERM', isInterrupted, startedAt: now(), nap};
  let endings = guardedItems.flatMap(({tree}) => (tree ? [endTree(tree, manner)] : []));
  while ((endings = endings.filter((ending) => !ending.next().done)).length > 0) blockFor(10);
  for (const {leftover} of guardedItems) if (leftover) rmSync(leftover, {recursive: true, force: true});
}
