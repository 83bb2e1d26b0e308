// Questions about the code of a script.
import {types as t, type NodePath} from '@babel/core';
import {GLOBALS, SHELL_STEPS, type GlobalName, type ScriptGlobal} from './globals';
import {ARRAY_METHODS} from './protocol';

export type Call = t.CallExpression | t.OptionalCallExpression | t.TaggedTemplateExpression;
export type Member = t.MemberExpression | t.OptionalMemberExpression;

export function isMember(node: t.Node | null | undefined): node is Member {
  return t.isMemberExpression(node) || t.isOptionalMemberExpression(node);
}

export function isCall(node: t.Node | null | undefined): node is Call {
  return t.isCallExpression(node) || t.isOptionalCallExpression(node) || t.isTaggedTemplateExpression(node);
}

export function child(path: NodePath, key: string): NodePath {
  return path.get(key) as NodePath;
}

export function calleeOf(call: NodePath): NodePath {
  return child(call, call.isTaggedTemplateExpression() ? 'tag' : 'callee');
}

export function argumentsOf(call: NodePath): NodePath[] {
  return call.isTaggedTemplateExpression() ? [] : (call.get('arguments') as NodePath[]);
}

export function isCallee(path: NodePath): boolean {
  return isCall(path.parent) && (path.key === 'callee' || path.key === 'tag');
}

export function isAssigned({parent, parentPath, key}: NodePath): boolean {
  if (t.isObjectProperty(parent)) return key === 'value' && t.isObjectPattern(parentPath!.parent);
  if (t.isAssignmentExpression(parent) || t.isAssignmentPattern(parent) || t.isForXStatement(parent)) {
    return key === 'left';
  }
  return t.isUpdateExpression(parent) || t.isArrayPattern(parent) || t.isRestElement(parent);
}

/** The name in `a.name`, `a['name']`, `a.#name` or `{name: …}`, unless it is known only at run time. */
export function keyName(node: Member | t.ObjectMember | t.Method | t.Property): string | undefined {
  const key = isMember(node) ? node.property : node.key;
  if (t.isPrivateName(key)) return `#${key.id.name}`;
  if (t.isStringLiteral(key)) return key.value;
  return t.isIdentifier(key) && !('computed' in node && node.computed) ? key.name : undefined;
}

export function methodName(node: t.Node): string | undefined {
  return isMember(node) ? keyName(node) : undefined;
}

/** `a`, `this` or `a.b.c`, whose evaluation calls nothing. */
export function isReference(node: t.Node): boolean {
  if (!isMember(node)) return t.isIdentifier(node) || t.isThisExpression(node);
  const {object, property, computed} = node;
  return (
    isReference(object) &&
    (!computed || isReference(property) || t.isStringLiteral(property) || t.isNumericLiteral(property))
  );
}

/** The name, if this is an identifier that the script has not declared. */
export function freeName(path: NodePath): string | undefined {
  return path.isIdentifier() && !path.scope.getBinding(path.node.name) ? path.node.name : undefined;
}

export function globalAt(path: NodePath): ScriptGlobal | undefined {
  // The table comes first, because looking for a binding takes longer the deeper the code is.
  const isListed = path.isIdentifier() && Object.hasOwn(GLOBALS, path.node.name);
  return isListed && freeName(path) ? GLOBALS[path.node.name as GlobalName] : undefined;
}

/** There a name may turn out to be a property. */
export function isInWith(path: NodePath): boolean {
  return path.find((inner) => inner.key === 'body' && t.isWithStatement(inner.parent)) !== null;
}

/** `sh`, `sh.text` and `shell.exec`, but not `sh.with`. */
export function isNamedStep(path: NodePath): boolean {
  if (!isMember(path.node)) return globalAt(path)?.kind === 'step';
  if (SHELL_STEPS.has(keyName(path.node) ?? '') && freeName(child(path, 'object')) === 'shell') return true;
  const configures = ['with', 'raw', 'use'].includes(keyName(path.node) ?? '');
  return !configures && globalAt(child(path, 'object'))?.kind === 'step';
}

/** `xs.map(fn)` or `xs?.map(fn)`, but not the step `parallel.map(xs, fn)`. */
export function isListMap(call: NodePath): call is NodePath<t.CallExpression | t.OptionalCallExpression> {
  const takesArguments = call.isCallExpression() || call.isOptionalCallExpression();
  return takesArguments && methodName(calleeOf(call).node) === 'map' && !isNamedStep(calleeOf(call));
}

export const isArrayMethod = (name: unknown): boolean => (ARRAY_METHODS as readonly unknown[]).includes(name);

export function isExports(node: t.Node): boolean {
  return t.isIdentifier(node, {name: 'exports'}) || t.matchesPattern(node, 'module.exports');
}

/** The `try` statements of the same function that hold this path in one of the given parts. */
export function triesAround(start: NodePath, parts: unknown[]): t.TryStatement[] {
  const found: t.TryStatement[] = [];
  for (let path: NodePath | null = start; path && !path.isFunction(); path = path.parentPath) {
    if (t.isTryStatement(path.parent) && parts.includes(path.key)) found.push(path.parent);
  }
  return found;
}

/** A fault in the script that only the plugin can see. It has the `loc` that the parser's own errors have. */
export function compileError(path: NodePath, message: string): Error {
  return Object.assign(path.buildCodeFrameError(message, SyntaxError), {loc: path.node.loc?.start, reason: message});
}

/** Whether the node holds this kind of expression, outside any function. */
export function evaluates(node: t.Node | null | undefined, type: t.Node['type']): boolean {
  if (!node || t.isFunction(node)) return false;
  const fields = node as unknown as Record<string, t.Node | t.Node[]>;
  const children = (t.VISITOR_KEYS[node.type] ?? []).flatMap((key) => fields[key]);
  return node.type === type || children.some((inner) => evaluates(inner, type));
}

/** Whether the node, or any in it, passes the test. Functions are entered too. */
export function contains(root: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = false;
  t.traverseFast(root, (node) => void (found ||= test(node)));
  return found;
}
