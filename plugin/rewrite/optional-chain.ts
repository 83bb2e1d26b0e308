import {types as t} from '@babel/core';
import type {Call} from '../syntax';
import {invoke, placed, store, voidZero} from '../build';

/** A callee with its receiver spelled out. The receiver is evaluated first. */
export interface Callee {
  receiver: t.Expression;
  fn: t.Expression;
}

interface Builders {
  /** Declares a variable and returns its name. */
  fresh(): string;
  split(fn: t.Expression): Callee;
  /** Returns the waiting form of a call, if it needs one. */
  call(node: Call, callee: Callee): t.Expression | undefined;
}

/**
 * Spells out an optional chain, because a call that waits cannot stand inside one.
 *
 *     a?.b(c).d  →  (link = a) == null ? void 0 : link.b(c).d
 */
export function unchain(chain: t.Expression, build: Builders): t.Expression {
  const exits: t.Expression[] = [];

  function exitIfMissing(value: t.Expression): t.Identifier {
    const link = build.fresh();
    exits.push(t.binaryExpression('==', store(link, value), t.nullLiteral()));
    return t.identifier(link);
  }

  function optionalCallee(fn: t.Expression): Callee {
    if (!t.isMemberExpression(fn)) return {receiver: voidZero(), fn: exitIfMissing(fn)};
    if (t.isSuper(fn.object)) return {receiver: t.thisExpression(), fn: exitIfMissing(fn)};
    const receiver = build.fresh();
    const object = store(receiver, fn.object);
    return {receiver: t.identifier(receiver), fn: exitIfMissing({...fn, object})};
  }

  function lower(node: t.Expression): t.Expression {
    if (t.isOptionalMemberExpression(node)) {
      const object = lower(node.object);
      return placed(
        t.memberExpression(node.optional ? exitIfMissing(object) : object, node.property, node.computed),
        node,
      );
    }
    if (!t.isOptionalCallExpression(node)) return node;
    const fn = lower(node.callee);
    if (!node.optional) return build.call(node, build.split(fn)) ?? placed(t.callExpression(fn, node.arguments), node);
    const callee = optionalCallee(fn);
    return build.call(node, callee) ?? placed(invoke(callee.fn, 'call', [callee.receiver, ...node.arguments]), node);
  }

  const value = lower(chain);
  return exits.reduceRight((rest, exit) => t.conditionalExpression(exit, voidZero(), rest), value);
}
