// Makes the nodes that the plugin adds.
import {types as t, type NodePath} from '@babel/core';

export function dot(object: t.Expression | string, name: string): t.MemberExpression {
  return t.memberExpression(typeof object === 'string' ? t.identifier(object) : object, t.identifier(name));
}

export function invoke(object: t.Expression | string, name: string, args: Argument[] = []): t.CallExpression {
  return t.callExpression(dot(object, name), args);
}

export type Argument = t.CallExpression['arguments'][number];

export function declare(kind: 'var' | 'let' | 'const', target: t.LVal | string, init?: t.Expression): t.Statement {
  const id = typeof target === 'string' ? t.identifier(target) : target;
  return t.variableDeclaration(kind, [t.variableDeclarator(id, init)]);
}

/** `typeof name === "type"`, which is safe even where the name does not exist. */
export function hasType(name: string, type: 'object' | 'undefined'): t.Expression {
  return t.binaryExpression('===', t.unaryExpression('typeof', t.identifier(name)), t.stringLiteral(type));
}

/** A function that is sent elsewhere as text has no runtime there. Without a fallback, it gets `(value) => value`. */
export function ifRuntime(runtime: string, withIt: t.Expression, fallback?: t.Expression): t.Expression {
  const without = fallback ?? t.arrowFunctionExpression([t.identifier('value')], t.identifier('value'));
  return t.conditionalExpression(hasType(runtime, 'object'), withIt, without);
}

/** `name = value`, which must not give that name to an anonymous function. */
export function store(name: string, value: t.Expression): t.Expression {
  const takesName = t.isFunction(value) || t.isClass(value);
  const kept = takesName ? t.sequenceExpression([t.numericLiteral(0), value]) : value;
  return t.assignmentExpression('=', t.identifier(name), kept);
}

export function voidZero(): t.Expression {
  return t.unaryExpression('void', t.numericLiteral(0));
}

/** Gives a new node the place of an old one in the source map. */
export function placed<N extends t.Node>(node: N, original: {loc?: t.SourceLocation | null}): N {
  node.loc = original.loc;
  return node;
}

/** Replaces a node without `path.replaceWith`, whose scope upkeep grows with the depth of nesting. */
export function overwrite(path: NodePath, node: t.Node): void {
  (path.container as unknown as Record<string | number, t.Node>)[path.key!] = node;
}

/** Text that can stand in a string literal with no quote or backslash. `decodeURIComponent` reverses it. */
export function percentEncode(text: string): string {
  return encodeURI(text.toWellFormed()).replaceAll("'", '%27');
}
