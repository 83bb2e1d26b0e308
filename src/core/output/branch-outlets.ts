// Gives each branch an outlet that keeps its lines apart from those of its siblings.
import type {Operation} from '../operation';
import {BranchLines, type SharedLines} from './branch-lines';
import type {StreamName} from './console';
import {Group} from './group';
import {Outlet, openOutlets} from './outlet';
import {oneLine, paint, type Style} from './style';

const LABEL_STYLES: Style[] = ['cyan', 'magenta', 'blue', 'yellow', 'green'];

export function* withBranchOutlet<T>(
  shared: SharedLines,
  {label, index, isGrouped}: {label?: string; index: number; isGrouped?: boolean},
  run: (outlet: Outlet) => Operation<T>,
): Operation<T> {
  const style = LABEL_STYLES[index % LABEL_STYLES.length]!;
  const prefix = (stream: StreamName): string =>
    label === undefined ? '' : `${paint(style, `[${oneLine(label)}]`, stream)} `;
  const lines = new BranchLines(shared, {stdout: prefix('stdout'), stderr: prefix('stderr')});
  const outlet = new Outlet(isGrouped ? new Group(lines) : lines);
  openOutlets.add(outlet);
  try {
    return yield* run(outlet);
  } finally {
    openOutlets.delete(outlet);
    outlet.close();
  }
}
