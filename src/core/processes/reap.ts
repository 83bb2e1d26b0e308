// Ends commands when there is no event loop left to do it in the usual way.
import {spawnSync} from 'node:child_process';
import {rmSync} from 'node:fs';
import {blockFor, now} from '../clock';
import {endTree, GRACE_MS, type Manner, type Tree} from './tree';

/** A command that ends something out of this machine's reach. */
export interface Chore {
  file: string;
  args: string[];
  input?: string;
  cwd?: string;
}

/** What must not outlive the runner. */
export interface Charge {
  tree?: Tree;
  chore?: Chore;
  leftover?: string;
}

export function reap(charges: Charge[], isInterrupted = false): void {
  // The chores of commands may need a connection that the other chores close.
  for (const {chore} of charges.toSorted((a, b) => Number(!a.tree) - Number(!b.tree))) {
    if (!chore) continue;
    const {file, args, input, cwd} = chore;
    spawnSync(file, args, {input, cwd, stdio: ['pipe', 'ignore', 'ignore'], timeout: 2 * GRACE_MS});
  }
  // All trees take their turns side by side, and share each pause.
  const nap = function* (): Generator<never, void> {
    yield undefined as never;
  };
  const manner: Manner = {signal: 'SIGTERM', isInterrupted, startedAt: now(), nap};
  let endings = charges.flatMap(({tree}) => (tree ? [endTree(tree, manner)] : []));
  while ((endings = endings.filter((ending) => !ending.next().done)).length > 0) blockFor(10);
  for (const {leftover} of charges) if (leftover) rmSync(leftover, {recursive: true, force: true});
}
