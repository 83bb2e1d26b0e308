import {types as t} from '@babel/core';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {declare, invoke, placed} from '../build';

/**
 * A generator has its own `arguments` and no `super`. Returns the declarations that carry the outer ones into it.
 *
 *     super.run(arguments[0])  →  outerSuper("run").call(this, outerArguments[0])
 */
export function captureLexicals({path, lexical}: Frame, generator: t.FunctionExpression, names: Names): t.Statement[] {
  const outerArguments = lexical.has('arguments') && path.isArrowFunctionExpression() && names.fresh('arguments');
  const outerSuper = lexical.has('super') && names.fresh('super');
  if (!outerArguments && !outerSuper) return [];

  function readSuper(node: t.Node): t.Expression | undefined {
    if (!outerSuper || !t.isMemberExpression(node) || !t.isSuper(node.object)) return undefined;
    const key = node.computed ? (node.property as t.Expression) : t.stringLiteral((node.property as t.Identifier).name);
    return t.callExpression(t.identifier(outerSuper), [key]);
  }

  function replacementOf(node: t.Node, parent: t.Node): t.Node | undefined {
    if (outerArguments && t.isIdentifier(node, {name: 'arguments'}) && t.isReferenced(node, parent)) {
      if (t.isObjectProperty(parent)) parent.shorthand = false;
      return t.identifier(outerArguments);
    }
    if (!t.isCallExpression(node)) return readSuper(node);
    const method = readSuper(node.callee);
    return method && placed(invoke(method, 'call', [t.thisExpression(), ...node.arguments]), node);
  }

  replaceSharingThis(generator, replacementOf, ['params', 'body']);
  const readOuter = t.arrowFunctionExpression(
    [t.identifier('key')],
    t.memberExpression(t.super(), t.identifier('key'), true),
  );
  return [
    ...(outerArguments ? [declare('const', outerArguments, t.identifier('arguments'))] : []),
    ...(outerSuper ? [declare('const', outerSuper, readOuter)] : []),
  ];
}

/** Replaces nodes under `parent`, except where they have a `this` of their own. */
function replaceSharingThis(
  parent: t.Node,
  replacementOf: (node: t.Node, parent: t.Node) => t.Node | undefined,
  keys = keysSharingThis(parent),
): void {
  const fields = parent as unknown as Record<string, t.Node | null | Array<t.Node | null>>;
  function visit(original: t.Node | null): t.Node | null {
    if (!original) return original;
    const node = replacementOf(original, parent) ?? original;
    replaceSharingThis(node, replacementOf);
    return node;
  }
  for (const key of keys) {
    const value = fields[key]!;
    fields[key] = Array.isArray(value) ? value.map(visit) : visit(value);
  }
}

/** A computed key belongs to the code around its method or field. */
function keysSharingThis(node: t.Node): readonly string[] {
  const hasOwnThis = t.isFunction(node)
    ? !t.isArrowFunctionExpression(node)
    : t.isStaticBlock(node) || (t.isProperty(node) && !t.isObjectProperty(node));
  if (!hasOwnThis) return t.VISITOR_KEYS[node.type] ?? [];
  return 'computed' in node && node.computed ? ['key'] : [];
}
