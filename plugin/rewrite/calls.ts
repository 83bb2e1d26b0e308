import {types as t, type NodePath} from '@babel/core';
import {chainOf, type Site} from '../analyse';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {Use} from '../protocol';
import {
  dot,
  hasType,
  invoke,
  isMember,
  isReference,
  keyName,
  methodName,
  overwrite,
  placed,
  store,
  voidZero,
  type Argument,
  type Call,
} from '../syntax';
import {unchain, type Callee} from './optional-chain';

/** The variables that each frame must declare. */
export type Variables = Map<Frame, string[]>;

export function rewriteCalls(sites: Site[], names: Names): Variables {
  const variables: Variables = new Map();
  const byNode = new Map<t.Node, Site>(sites.map((site) => [site.path.node, site]));
  const chains = new Map<NodePath, Site>();
  for (const site of sites) {
    if (site.frame) variables.set(site.frame, [names.temp]);
    if (site.frame && site.path.isOptionalCallExpression()) chains.set(chainOf(site.path), site);
  }

  // A chain is rewritten whole, so it takes its turn when its last link does.
  const turns = [
    ...sites.filter((site) => !site.path.isOptionalCallExpression()).map((site) => site.path),
    ...chains.keys(),
  ];
  for (const path of innermostFirst(turns)) {
    const chained = chains.get(path);
    if (chained) {
      const fresh = (): string => {
        const name = names.fresh('link');
        variables.get(chained.frame!)!.push(name);
        return name;
      };
      const call = (node: Call, callee: Callee): t.Expression | undefined =>
        byNode.has(node) ? waitingCall(byNode.get(node)!, callee, names) : undefined;
      overwrite(path, unchain(path.node as t.Expression, {fresh, call, split: (fn) => split(fn, names.temp)}));
    } else {
      const site = byNode.get(path.node)!;
      const replacement = site.frame
        ? waitingCall(site, split(calleeNode(site), names.temp), names)
        : blockingCall(site, names);
      if (replacement) overwrite(path, replacement);
    }
  }
  return variables;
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
function waitingCall(site: Site, callee: Callee, names: Names): t.Expression {
  const awaits = site.frame!.kind === 'async';
  const at = placeOf(site);
  const call = runtimeCall(awaits ? 'start' : 'call', site, callee, names);
  const pending = placed(invoke(names.runtime, 'take'), at);
  const result = awaits
    ? dot(placed(t.awaitExpression(pending), at), 'value')
    : placed(t.yieldExpression(pending, true), at);
  const isPending = t.binaryExpression('===', store(names.temp, call), dot(names.runtime, 'PENDING'));
  return t.conditionalExpression(isPending, result, t.identifier(names.temp));
}

/**
 * Where only blocking is possible a plain call works. The runtime is told only what makes a difference to a step.
 *
 *     sh('make');  →  _tooling.block(use, void 0, sh, ['make']);
 */
function blockingCall(site: Site, names: Names): t.Expression | undefined {
  const {usage, callsStepByName} = site;
  // There may be no place to declare a variable here, so the one round the whole file serves.
  const told = (): t.Expression => runtimeCall('block', site, split(calleeNode(site), names.temp), names);
  if (usage.promise || (callsStepByName && usage.result === 'dropped')) return told();
  const {node} = site.path;
  if (!bindsMethod(node)) return undefined;
  return t.conditionalExpression(hasType(names.runtime, 'object'), told(), t.cloneNode(node));
}

/** As in a constructor's `this.build.bind(this)`. The result can suspend only if the runtime sees it being made. */
function bindsMethod(call: Call): boolean {
  return (
    t.isCallExpression(call) &&
    methodName(call.callee) === 'bind' &&
    [call.callee, ...call.arguments].every(isReference)
  );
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
