// Code that asks the runtime whether it has anything to do, and is otherwise left as it was written.
import {types as t, type NodePath} from '@babel/core';
import type {Analysis, Site} from '../analyse';
import type {Graph} from '../analyse/graph';
import type {Names} from '../names';
import {child, methodName, type Call} from '../syntax';
import {dot, ifRuntime} from '../build';

/** Whether one of these calls is known to reach a step, at the time of asking: `_tooling.facts[7].holds`. */
export function anyHolds(sites: Site[], graph: Graph, names: Names): t.Expression {
  const number = sites.length > 0 ? numberOf(sites, graph) : undefined;
  if (!number) return t.booleanLiteral(number === 0);
  return dot(t.memberExpression(dot(names.runtime, 'facts'), t.numericLiteral(number), true), 'holds');
}

export function numberOf(sites: Site[], graph: Graph): number {
  return graph.numberOfAny(sites.map((site) => site.fact));
}

interface Guard {
  /** The call, and those in its arguments. */
  sites: Site[];
  asWritten: t.Expression;
}

/**
 * Finds the outermost calls in loops that need not go through the runtime yet, so that each is copied once at most.
 *
 *     while (a.next()) {}  →  while (_tooling.facts[7].holds ? … : a.next()) {}
 */
export function guardsInLoops(byNode: Map<t.Node, Site>): Map<Site, Guard> {
  const guards = new Map<Site, Guard>();
  const covered = new Set<Site>();
  for (const site of [...byNode.values()].reverse()) {
    if (site.chance === 'sure' || covered.has(site) || site.path.isOptionalCallExpression() || !isInLoop(site))
      continue;
    const sites: Site[] = [];
    let canCopy = true;
    t.traverseFast(site.path.node, (node) => {
      if (byNode.has(node)) sites.push(byNode.get(node)!);
      // A loop in a callback has copies of its own.
      if (t.isLoop(node) || t.isAwaitExpression(node)) canCopy = false;
    });
    if (!canCopy || sites.some(({chance, usage}) => chance === 'sure' || usage.promise)) continue;
    for (const inner of sites) covered.add(inner);
    guards.set(site, {sites, asWritten: t.cloneNode(site.path.node)});
  }
  return guards;
}

function isInLoop({path, frame}: Site): boolean {
  return path.findParent((outer) => outer.isLoop() || outer.node === frame!.path.node)!.isLoop();
}

/**
 * A bound function can suspend only if the runtime has seen it being made, whichever body makes it.
 *
 *     build.bind(this)  →  _tooling.binding(build).bind(this)
 */
export function watchBinding(call: NodePath<Call>, {graph}: Analysis, names: Names): void {
  if (!call.isCallExpression() || !t.isMemberExpression(call.node.callee)) return;
  if (methodName(call.node.callee) === 'bind' && graph.chanceOf(graph.of(call.node.callee)))
    standIn(call, 'binding', names);
}

/**
 * Lets the runtime put something in the place of a method's receiver. A function that is sent as text has no runtime.
 *
 *     a.b(c)  →  (typeof _tooling === "object" ? _tooling.name : (value) => value)(a).b(c)
 */
export function standIn(call: NodePath<t.CallExpression>, name: string, names: Names): void {
  const callee = call.node.callee as t.MemberExpression;
  if (t.isSuper(callee.object)) return;
  const replace = ifRuntime(names.runtime, dot(names.runtime, name));
  const replaced = t.callExpression(replace, [callee.object]);
  // The receiver may be a call that is still to be rewritten, in its new place.
  Object.assign(child(call, 'callee.object'), {container: replaced.arguments, key: 0});
  callee.object = replaced;
}
