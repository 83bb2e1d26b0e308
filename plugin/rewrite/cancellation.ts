// What is added here works without the runtime too, so that a function can still be sent elsewhere as text.
import {types as t, type NodePath} from '@babel/core';
import type {Analysis, Site} from '../analyse';
import {constantValue} from '../analyse/survey';
import type {Names} from '../names';
import {CANCELLATION_KEY} from '../protocol';
import {freeName, methodName, triesAround, type Call} from '../syntax';
import {declare, hasType, invoke} from '../build';
import {anyHolds, standIn} from './guards';

export function guardTries({tries, sites, awaits, graph}: Analysis, names: Names): void {
  if (tries.length === 0) return;
  const awaiting = new Set(awaits.flatMap((path) => triesAround(path, ['finalizer'])));
  const sitesInFinalizer = new Map<t.Node, Site[]>(tries.map(({node}) => [node, []]));
  for (const site of sites)
    for (const node of triesAround(site.path, ['finalizer'])) sitesInFinalizer.get(node)!.push(site);
  for (const {node} of tries) {
    if (node.handler) skipOnCancellation(node.handler, names);
    if (!node.finalizer) continue;
    const waits = awaiting.has(node) ? t.booleanLiteral(true) : anyHolds(sitesInFinalizer.get(node)!, graph, names);
    node.finalizer = shield(node.finalizer, waits, names);
  }
}

// catch (e) { … }  →  catch (e) { if (e?.cancelsToolingScope === true) throw e; … }
function skipOnCancellation(clause: t.CatchClause, names: Names): void {
  const {param} = clause;
  const error = t.isIdentifier(param) ? param.name : names.fresh('error');
  const key = t.optionalMemberExpression(t.identifier(error), t.identifier(CANCELLATION_KEY), false, true);
  const guard = t.ifStatement(
    t.binaryExpression('===', key, t.booleanLiteral(true)),
    t.throwStatement(t.identifier(error)),
  );
  const unpack = t.isPattern(param) ? [declare('let', param, t.identifier(error))] : [];
  clause.param = t.identifier(error);
  clause.body = t.blockStatement([guard, ...unpack, clause.body]);
}

// finally { … }  →  finally { const lower = _tooling.shield(); try { … } finally { lower() } }
function shield(block: t.BlockStatement, waits: t.Expression, names: Names): t.BlockStatement {
  const lower = names.fresh('lower');
  const raise = invoke(names.runtime, 'shield', [waits]);
  const end = t.logicalExpression('&&', t.identifier(lower), t.callExpression(t.identifier(lower), []));
  return t.blockStatement([
    declare('const', lower, t.logicalExpression('&&', hasType(names.runtime, 'object'), raise)),
    t.tryStatement(block, null, t.blockStatement([t.expressionStatement(end)])),
  ]);
}

/** How many arguments the methods of a promise have when the last hears of a rejection. */
const REACTIONS = new Map<unknown, number>([
  ['catch', 1],
  ['finally', 1],
  ['then', 2],
]);

// promise.catch(f)  →  _tooling.guard(promise).catch(f)
export function guardReaction(call: NodePath<Call>, analysis: Analysis, names: Names): void {
  if (!call.isCallExpression() || !t.isMemberExpression(call.node.callee)) return;
  const {callee, arguments: args} = call.node;
  const method = methodName(callee);
  if (REACTIONS.get(method) !== args.length) return;
  const passesOn = method === 'finally' ? undefined : onlyPassesOn(args.at(-1)!, analysis);
  if (!passesOn) standIn(call, passesOn === false ? 'guardHandler' : 'guard', names);
}

/**
 * Locks and queues pass their turn on with an empty handler, and a promise settles another through `reject`. These
 * must hear of a cancellation. Gives nothing for a handler that this file does not show.
 */
function onlyPassesOn(handler: t.Node, analysis: Analysis): boolean | undefined {
  const value = constantValue(handler, analysis);
  if (t.isFunction(value)) return isEmpty(value.body);
  const binding = analysis.bindings.get(handler);
  const executor = binding?.constant && binding.kind === 'param' ? binding.scope.path : undefined;
  const made = executor?.listKey === 'arguments' ? executor.parentPath : undefined;
  return (made?.isNewExpression() && freeName(made.get('callee')) === 'Promise') || undefined;
}

function isEmpty(body: t.Function['body']): boolean {
  if (t.isBlockStatement(body)) return body.body.length === 0;
  const isVoid = t.isUnaryExpression(body, {operator: 'void'}) && t.isLiteral(body.argument);
  return isVoid || t.isNullLiteral(body) || t.isIdentifier(body, {name: 'undefined'});
}

/** An `await` that never settles would keep a `finally` block from running when its scope is cancelled. */
export function isInterruptible(path: NodePath<t.AwaitExpression>): boolean {
  return triesAround(path, ['block', 'handler']).some((statement) => statement.finalizer);
}

// await x  →  await _tooling.interruptible()(x)
export function interruptAwait(node: t.AwaitExpression, names: Names): void {
  node.argument = t.callExpression(invoke(names.runtime, 'interruptible'), [node.argument]);
}
