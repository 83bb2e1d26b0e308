import {types as t, type NodePath} from '@babel/core';
import {chainOf, type Site} from '../analyse';
import type {Graph} from '../analyse/graph';
import type {Names} from '../names';
import {Use} from '../protocol';
import {isMember, keyName, type Call} from '../syntax';
import {dot, invoke, overwrite, placed, store, voidZero, type Argument} from '../build';
import {askDirectly, loopsRound, withdrawRequest} from './direct';
import {anyHolds, guardsInLoops} from './guards';
import {unchain, type Callee} from './optional-chain';

/** What has become of the calls of one frame. */
export interface WaitingCalls {
  /** What the frame must declare. */
  variables: string[];
  /** The site that each new expression stands for. */
  sites: Map<t.Node, Site>;
}

/** @param graph With it, calls in loops stay as they are until they are known to reach a step. */
export function rewriteWaitingCalls(sites: Site[], names: Names, graph?: Graph): WaitingCalls {
  const made: WaitingCalls = {variables: sites.length > 0 ? [names.temp] : [], sites: new Map()};
  const byNode = new Map<t.Node, Site>(sites.map((site) => [site.path.node, site]));
  const guards = graph && guardsInLoops(byNode);
  const loops = loopsRound(graph ? sites : []);

  function call(node: Call, callee: Callee): t.Expression | undefined {
    const site = byNode.get(node);
    if (!site) return undefined;
    const asked = loops.has(site) ? askDirectly(site, useOf(site, names), names, fresh) : undefined;
    const ask = (): t.Expression => runtimeCall(site.frame!.kind === 'async' ? 'start' : 'call', site, callee, names);
    const waiting = waitingCall(site, asked ?? ask(), names, Boolean(asked));
    made.sites.set(waiting, site);
    const guard = guards?.get(site);
    return guard ? t.conditionalExpression(anyHolds(guard.sites, graph!, names), waiting, guard.asWritten) : waiting;
  }

  function fresh(): string {
    const name = names.fresh('link');
    made.variables.push(name);
    return name;
  }

  // A chain is rewritten whole, so it takes its turn when its last link does.
  const turns = new Set(sites.map(({path}) => (path.isOptionalCallExpression() ? chainOf(path) : path)));
  for (const path of innermostFirst([...turns])) {
    const node = path.node as t.Expression;
    const replacement =
      t.isCallExpression(node) || t.isTaggedTemplateExpression(node)
        ? call(node, split(calleeNode(byNode.get(node)!), names.temp))!
        : unchain(node, {fresh, call, split: (fn) => split(fn, names.temp)});
    overwrite(path, replacement);
  }
  for (const loop of new Set(loops.values())) withdrawRequest(loop, names);
  return made;
}

/**
 * Where only blocking is possible a plain call works. The runtime is told only what makes a difference to a step.
 *
 *     sh('make');  →  _tooling.block(use, void 0, sh, ['make']);
 */
export function rewriteBlockingCall(site: Site, names: Names): void {
  const {usage, callsStepByName, path} = site;
  if (path.isOptionalCallExpression() || !(usage.promise || (callsStepByName && usage.result === 'dropped'))) return;
  // There may be no place to declare a variable here, so the one round the whole file serves.
  overwrite(path, runtimeCall('block', site, split(calleeNode(site), names.temp), names));
}

function innermostFirst(paths: NodePath[]): NodePath[] {
  const depths = new Map<NodePath, number>();
  function depthOf(path: NodePath | null): number {
    if (!path) return 0;
    if (!depths.has(path)) depths.set(path, depthOf(path.parentPath) + 1);
    return depths.get(path)!;
  }
  return paths.sort((a, b) => depthOf(b) - depthOf(a));
}

function calleeNode({path: {node}}: Site): t.Expression {
  return t.isTaggedTemplateExpression(node) ? node.tag : (node.callee as t.Expression);
}

// a.b  →  _value = a, _value.b
function split(fn: t.Expression, temp: string): Callee {
  if (!t.isMemberExpression(fn)) return {receiver: voidZero(), fn};
  if (t.isSuper(fn.object) || t.isThisExpression(fn.object)) return {receiver: t.thisExpression(), fn};
  return {receiver: store(temp, fn.object), fn: {...fn, object: t.identifier(temp)}};
}

/**
 * A callee that has nothing to wait for gives its value at once, so it costs no turn of the event loop.
 *
 *     f(a)  →  (_value = _tooling.call(use, void 0, f, [a])) === _tooling.PENDING ? yield* _tooling.take() : _value
 *     f(a)  →  (_value = _tooling.start(use, void 0, f, [a])) === _tooling.PENDING ? (await _tooling.take()).value : _value
 */
function waitingCall(site: Site, call: t.Expression, names: Names, isInLoop: boolean): t.Expression {
  const awaits = site.frame!.kind === 'async';
  const at = placeOf(site);
  const pending = placed(invoke(names.runtime, 'take'), at);
  const result = awaits
    ? dot(placed(t.awaitExpression(pending), at), 'value')
    : placed(t.yieldExpression(pending, true), at);
  const is = (value: t.Expression, other: t.Expression): t.Expression => t.binaryExpression('===', value, other);
  const [answer, mark] = [store(names.temp, call), dot(names.runtime, 'PENDING')];
  // V8 is slow to compare a number with a symbol.
  const isPending = isInLoop
    ? t.logicalExpression(
        '&&',
        is(t.unaryExpression('typeof', answer), t.stringLiteral('symbol')),
        is(t.identifier(names.temp), mark),
      )
    : is(answer, mark);
  return t.conditionalExpression(isPending, result, t.identifier(names.temp));
}

function runtimeCall(method: string, site: Site, {receiver, fn}: Callee, names: Names): t.Expression {
  const name = t.stringLiteral(describe(site));
  return placed(
    invoke(names.runtime, method, [useOf(site, names), receiver, fn, argumentList(site), name]),
    placeOf(site),
  );
}

// tag`a${b}`  →  ((...args) => args)`a${b}`
function argumentList({path: {node}}: Site): t.Expression {
  if (!t.isTaggedTemplateExpression(node)) return t.arrayExpression(node.arguments as Array<Argument & t.Expression>);
  const collect = t.arrowFunctionExpression([t.restElement(t.identifier('args'))], t.identifier('args'));
  return t.taggedTemplateExpression(collect, node.quasi);
}

/** What this call site knows, with what its function's own caller said. */
function useOf({usage, frame}: Site, names: Names): t.Expression {
  const own =
    (usage.result === 'read' ? Use.read : 0) | (usage.caught ? Use.caught : 0) | (usage.promise ? Use.promise : 0);
  const passedOn = Use.caught | (usage.result === 'returned' ? Use.read : 0);
  if (!frame) return t.numericLiteral(own | passedOn);
  const inherited = t.binaryExpression('&', t.identifier(names.use), t.numericLiteral(passedOn));
  return own === 0 ? inherited : t.binaryExpression('|', inherited, t.numericLiteral(own));
}

/** In a chain over several lines, a call is on the line of its method's name. */
function placeOf(site: Site): t.Node {
  const callee = calleeNode(site);
  const isOnLaterLine = isMember(callee) && (callee.property.loc?.start.line ?? 0) > (callee.loc?.start.line ?? 0);
  return isOnLaterLine ? callee.property : site.path.node;
}

/** The callee as "… is not a function" names it. */
function describe(site: Site): string {
  const text = (node: t.Node): string => {
    if (isMember(node)) return `${text(node.object)}.${/^[\w$#]+$/.exec(keyName(node) ?? '')?.[0] ?? '(...)'}`;
    if (t.isSequenceExpression(node)) return text(node.expressions.at(-1)!);
    return t.isIdentifier(node) ? node.name : t.isThisExpression(node) ? 'this' : '(...)';
  };
  return text(calleeNode(site));
}
