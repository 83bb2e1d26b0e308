// Which part of a file a piece of code belongs to.
import {types as t, type NodePath} from '@babel/core';
import {argumentsOf, calleeOf, freeName, globalAt, isExports, isMember, keyName} from '../../../plugin/syntax';
import {valueOf} from '../inspect/commands';
import type {Owner} from './types';

export function isTaskCall(path: NodePath): boolean {
  return path.isCallExpression() && freeName(calleeOf(path)) === 'task';
}

export function textOf(path: NodePath | undefined): string | undefined {
  const node = path && valueOf(path).node;
  if (t.isStringLiteral(node)) return node.value;
  return t.isTemplateLiteral(node) && node.expressions.length === 0 ? node.quasis[0]!.value.cooked : undefined;
}

export function ownerOf(path: NodePath): Owner {
  const ancestry = path.getAncestry();
  const call = ancestry.find(isTaskCall) ?? ancestry.find(mayBeBodyOfTask)?.parentPath;
  if (call) return {task: textOf(argumentsOf(call)[0]) ?? ''};
  const variable = ancestry.map(variableDefinedBy).findLast((name) => name !== undefined);
  return variable === undefined ? {} : {variable};
}

/** The callback in `define('test', () => …)`, where `define` may call `task`. */
function mayBeBodyOfTask(path: NodePath): boolean {
  if (!path.isFunction() || !path.parentPath.isCallExpression() || path.key === 0) return false;
  const callee = calleeOf(path.parentPath);
  return callee.isIdentifier() && !globalAt(callee) && textOf(argumentsOf(path.parentPath)[0]) !== undefined;
}

const doesNothingYet = (node: t.Node | null | undefined): boolean =>
  t.isFunction(node) || t.isClass(node) || t.isLiteral(node) || t.isObjectExpression(node) || t.isArrayExpression(node);

function variableDefinedBy({node, parent, parentPath, scope}: NodePath): string | undefined {
  if (t.isImportSpecifier(node)) return node.local.name;
  if (t.isExportSpecifier(node)) return t.isIdentifier(node.exported) ? node.exported.name : node.exported.value;
  // Its importers call a default export what they like.
  if (t.isFunctionDeclaration(node) || t.isClassDeclaration(node))
    return t.isProgram(parent) || t.isExportNamedDeclaration(parent) ? node.id?.name : undefined;
  if (t.isVariableDeclarator(node))
    return scope.path.isProgram() && t.isIdentifier(node.id) && doesNothingYet(node.init) ? node.id.name : undefined;
  if (t.isAssignmentExpression(node) && isMember(node.left) && isExports(node.left.object))
    return doesNothingYet(node.right) || t.isIdentifier(node.right) ? keyName(node.left) : undefined;
  const holder = parentPath?.parent;
  return t.isObjectMember(node) && t.isAssignmentExpression(holder) && isExports(holder.left)
    ? keyName(node)
    : undefined;
}
