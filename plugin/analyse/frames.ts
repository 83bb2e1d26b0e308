import {types as t, type NodePath} from '@babel/core';

/** A function, or the top level: the unit that either can or cannot wait. */
export interface Frame {
  path: NodePath<t.Function | t.Program>;
  /** A `plain` frame can become a generator, an `async` one can await, and a `blocking` one can do neither. */
  kind: 'plain' | 'async' | 'blocking';
  parent?: Frame;
  /** How many levels of functions it holds. */
  height: number;
  /** What it, or an arrow in it, takes from the nearest function that is not an arrow. */
  lexical: Set<'this' | 'arguments' | 'super'>;
  /** Whether a step is named anywhere in it. */
  namesStep: boolean;
}

export class Frames {
  /** Inner frames come first, once the whole file has been visited. */
  readonly all: Frame[] = [];
  private readonly byNode = new Map<t.Node, Frame>();

  enter(path: NodePath<t.Function | t.Program>): void {
    const parent = path.findParent((outer) => this.byNode.has(outer.node));
    const frame: Frame = {path, kind: kindOf(path.node), height: 0, lexical: new Set(), namesStep: false};
    if (parent) frame.parent = this.of(parent.node);
    this.byNode.set(path.node, frame);
  }

  exit(path: NodePath): void {
    const frame = this.of(path.node);
    this.all.push(frame);
    if (!frame.parent) return;
    frame.parent.height = Math.max(frame.parent.height, frame.height + 1);
    frame.parent.namesStep ||= frame.namesStep;
  }

  of(node: t.Node): Frame {
    return this.byNode.get(node)!;
  }

  /** The frame whose text holds this path. */
  around(path: NodePath): Frame {
    return this.of(path.findParent((outer) => this.byNode.has(outer.node))!.node);
  }

  /** The frame whose body runs this path. Parameters and class fields have none. */
  running(path: NodePath): Frame | undefined {
    const edge = path.find(startsOwnCode)!;
    return edge.listKey === 'params' ? undefined : this.byNode.get(edge.parent);
  }

  /** The frames that see the same `this`, `arguments` and `super` as this path, innermost first. */
  *sharingThis(path: NodePath): Generator<Frame> {
    for (let edge = path.find(startsOwnCode); edge; edge = edge.parentPath!.find(startsOwnCode)) {
      const frame = this.byNode.get(edge.parent);
      if (frame) yield frame;
      if (!t.isArrowFunctionExpression(edge.parent)) return;
    }
  }
}

function kindOf(node: t.Function | t.Program): Frame['kind'] {
  if (t.isProgram(node)) return 'plain';
  if (node.async) return 'async';
  return node.generator || ('kind' in node && node.kind !== 'method') ? 'blocking' : 'plain';
}

/** A computed key belongs to the code around its method or field, and the rest does not. */
function startsOwnCode({parent, key}: NodePath): boolean {
  if (t.isProgram(parent) || t.isStaticBlock(parent)) return true;
  const isField = t.isClassProperty(parent) || t.isClassPrivateProperty(parent);
  return (isField || t.isFunction(parent)) && key !== 'key';
}
