// What is added here works without the runtime too, so that a function can still be sent elsewhere as text.
import {types as t, type NodePath} from '@babel/core';
import type {Analysis} from '../analyse';
import type {Names} from '../names';
import {CANCELLATION_KEY} from '../protocol';
import {child, declare, dot, hasType, invoke, methodName, triesAround, type Call} from '../syntax';

export function guardTries({tries, sites, awaits}: Analysis, names: Names): void {
  const waitingPaths = tries.length > 0 ? [...sites.map((site) => site.path), ...awaits] : [];
  const waitingFinalizers = new Set(waitingPaths.flatMap((path) => triesAround(path, ['finalizer'])));
  for (const {node} of tries) {
    if (node.handler) skipOnCancellation(node.handler, names);
    if (node.finalizer) node.finalizer = shield(node.finalizer, waitingFinalizers.has(node), names);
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
function shield(block: t.BlockStatement, waits: boolean, names: Names): t.BlockStatement {
  const lower = names.fresh('lower');
  const raise = invoke(names.runtime, 'shield', [t.booleanLiteral(waits)]);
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
export function guardReaction(call: NodePath<Call>, names: Names): void {
  if (!call.isCallExpression() || !t.isMemberExpression(call.node.callee)) return;
  const {callee, arguments: args} = call.node;
  if (REACTIONS.get(methodName(callee)) !== args.length || t.isSuper(callee.object)) return;
  const unchanged = t.arrowFunctionExpression([t.identifier('value')], t.identifier('value'));
  const guard = t.conditionalExpression(hasType(names.runtime, 'object'), dot(names.runtime, 'guard'), unchanged);
  const guarded = t.callExpression(guard, [callee.object]);
  // The promise may be a call that is still to be rewritten, in its new place.
  Object.assign(child(call, 'callee.object'), {container: guarded.arguments, key: 0});
  callee.object = guarded;
}

/** An `await` that never settles would keep a `finally` block from running when its scope is cancelled. */
export function isInterruptible(path: NodePath<t.AwaitExpression>): boolean {
  return triesAround(path, ['block', 'handler']).some((statement) => statement.finalizer);
}

// await x  →  await _tooling.interruptible()(x)
export function interruptAwait(node: t.AwaitExpression, names: Names): void {
  node.argument = t.callExpression(invoke(names.runtime, 'interruptible'), [node.argument]);
}
