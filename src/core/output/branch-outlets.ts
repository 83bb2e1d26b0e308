// Gives each branch an outlet that keeps its lines apart from those of its siblings.
import type {Operation} from '../operation';
import {BranchLines, SharedLines} from './branch-lines';
import type {StreamName} from './console';
import {Group} from './group';
import {Outlet, openOutlets} from './outlet';
import {isStyledTerminal, labelStyle, oneLine, paint} from './style';
import {widthOf} from './width';

/** A longer label does not push the lines of the others aside. */
const WIDEST_ALIGNED = 24;

export class BranchOutlets {
  private readonly shared: SharedLines;
  private readonly aligns: Record<StreamName, boolean>;
  private readonly width: number;

  constructor(
    parent: Outlet,
    private readonly labels: Array<string | undefined>,
    private readonly isGrouped: boolean,
  ) {
    this.shared = new SharedLines(parent);
    const aligns = (stream: StreamName): boolean => labels[0] !== undefined && isStyledTerminal(stream);
    this.aligns = {stdout: aligns('stdout'), stderr: aligns('stderr')};
    const widths = this.aligns.stdout || this.aligns.stderr ? labels.map((label) => widthOf(oneLine(label ?? ''))) : [];
    this.width = widths.reduce((most, width) => (width > WIDEST_ALIGNED ? most : Math.max(most, width)), 0);
  }

  *use<T>(index: number, run: (outlet: Outlet) => Operation<T>): Operation<T> {
    const prefixes = {stdout: this.prefix(index, 'stdout'), stderr: this.prefix(index, 'stderr')};
    const lines = new BranchLines(this.shared, prefixes);
    const outlet = new Outlet(this.isGrouped ? new Group(lines) : lines);
    openOutlets.add(outlet);
    try {
      return yield* run(outlet);
    } finally {
      openOutlets.delete(outlet);
      outlet.close();
    }
  }

  private prefix(index: number, stream: StreamName): string {
    if (this.labels[index] === undefined) return '';
    const label = oneLine(this.labels[index]);
    const padding = this.aligns[stream] ? Math.max(0, this.width - widthOf(label)) : 0;
    return `${paint(labelStyle(index), `[${label}]`, stream)} ${' '.repeat(padding)}`;
  }
}
