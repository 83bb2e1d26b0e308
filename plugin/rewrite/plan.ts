// Decides which bodies each function gets. A body is a copy of all that is in it, so there are limits.
import {types as t, type NodePath} from '@babel/core';
import type {Analysis, Site} from '../analyse';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {placed} from '../build';
import {isInterruptible} from './cancellation';
import {mayLeaveEarly} from './exits';
import type {PluginOptions} from './top-level';

/** How many characters the functions inside another may have grown by, for it to be copied with them. */
const MOST_GROWTH_COPIED = 4000;
/** About what is added round a body. */
const OVERHEAD = 100;
const MOST_SENT_AS_TEXT = {height: 3, length: 50_000};

export interface Copy {
  params: t.Function['params'];
  body: t.Statement[];
}

export interface Plan {
  frame: Frame;
  sites: Site[];
  /** Those that cancellation must be able to interrupt. */
  awaits: Array<NodePath<t.AwaitExpression>>;
  waits: boolean;
  /** It keeps its ordinary body, for foreign callers and for as long as it is not known to reach a step. */
  hasOrdinary: boolean;
  /** It may be able to start in its ordinary body, and leave it at the branch that holds a step. */
  mayLeaveEarly: boolean;
  /** As it was written, for when it has no ordinary body and is sent elsewhere as text. */
  text?: Copy;
  /** The variable that keeps its generator function, which is slow to make. */
  cache?: string;
  /** Those of the functions directly inside it. */
  caches: string[];
}

/** Gives a plan for each frame that changes or holds one that does, inner frames first. */
export function plan({frames, top, sites, awaits}: Analysis, names: Names, {isDebugged}: PluginOptions): Plan[] {
  const plans = new Map<Frame, Plan>();
  function planOf(frame: Frame): Plan {
    const empty = {frame, sites: [], awaits: [], caches: [], waits: false, hasOrdinary: false, mayLeaveEarly: false};
    return plans.get(frame) ?? plans.set(frame, empty).get(frame)!;
  }
  planOf(top);
  for (const site of sites) if (site.frame) planOf(site.frame).sites.push(site);
  for (const path of awaits.filter(isInterruptible)) planOf(frames.running(path)!).awaits.push(path);
  // Only the runtime can make a promise of a step.
  const needRuntime = new Set<Frame | undefined>();
  for (const site of sites) if (site.usage.promise) needRuntime.add(frames.around(site.path));

  const growth = new Map<Frame, number>();
  for (const frame of frames.all) {
    const own = plans.get(frame);
    if (!own?.sites.length && !own?.awaits.length && needRuntime.has(frame)) needRuntime.add(frame.parent);
    if (!own || !frame.parent) continue;
    const outer = planOf(frame.parent);
    const inside = growth.get(frame) ?? 0;
    const length = lengthOf(frame);
    own.waits = own.sites.length + own.awaits.length > 0;
    if (own.waits && frame.kind === 'plain') {
      const canCopy = !isDebugged && !needRuntime.has(frame) && inside <= MOST_GROWTH_COPIED;
      const isSure = own.sites.some((site) => site.chance === 'sure');
      own.hasOrdinary = canCopy && (!isSure || (!frame.namesStep && inside === 0));
      own.mayLeaveEarly = canCopy && top.namesStep && length + inside <= MOST_GROWTH_COPIED && mayLeaveEarly(own);
      if (isMadeOnce(frame)) outer.caches.push((own.cache = names.fresh('body')));
    }
    if (own.waits && !own.hasOrdinary && mayBeSentAsText(frame)) own.text = copyOf(frame, isDebugged);
    const copies = own.mayLeaveEarly ? 3 : +own.hasOrdinary;
    const added = inside + copies * (length + inside) + (own.text ? length : 0) + (own.waits ? OVERHEAD : 0);
    growth.set(frame.parent, (growth.get(frame.parent) ?? 0) + added);
  }
  return frames.all.flatMap((frame) => plans.get(frame) ?? []);
}

/** @param isUnplaced Coverage would count the lines of a copy that does not run as missed, so it gets no positions. */
export function copyOf({path}: Frame, isUnplaced = false): Copy {
  const {params, body} = path.node as t.Function;
  const copy = <N extends t.Node>(node: N): N => t.cloneNode(node, true, isUnplaced);
  return {params: params.map((param) => copy(param)), body: statementsOf(copy(body))};
}

export function statementsOf(body: t.Function['body']): t.Statement[] {
  return t.isBlockStatement(body) ? body.body : [placed(t.returnStatement(body), body)];
}

/** A deferred argument has only the positions of its body. */
function lengthOf({path}: Frame): number {
  const {start, end} = (path.node as t.Function).body;
  return start == null || end == null ? OVERHEAD : end - start;
}

function mayBeSentAsText(frame: Frame): boolean {
  const isSmall = frame.height <= MOST_SENT_AS_TEXT.height && lengthOf(frame) <= MOST_SENT_AS_TEXT.length;
  return isSmall && !frame.namesStep && !(frame.path.node as t.Function).generator;
}

/** Whether one generator function serves for as long as the function round this one runs. */
function isMadeOnce({path, parent, lexical}: Frame): boolean {
  if (lexical.has('arguments') || lexical.has('super')) return false;
  // An arrow that is a field is made for each instance, but takes nothing from it except `this`.
  const start = path.isArrowFunctionExpression() && path.key === 'value' ? path.parentPath.parentPath! : path;
  const isEdge = (outer: NodePath): boolean =>
    outer.isLoop() || outer.listKey === 'params' || (outer.isProperty() && !outer.isObjectProperty());
  const edge = start.findParent((outer) => isEdge(outer) || outer.parent === parent!.path.node);
  if (path.parent === parent!.path.node) return path.listKey !== 'params';
  return !edge || (!isEdge(edge) && edge.key !== 'key');
}
