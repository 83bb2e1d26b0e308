// Objects, maps and lists that are filled after they are made. What is put in one is followed as part of its variable.
import {types as t, type NodePath} from '@babel/core';
import type {Binding} from '@babel/traverse';
import {isAssigned, isCallee, isMember, keyName, type Member} from '../../syntax';
import type {Survey} from '../survey';

/** A `table` is an object whose members are read only by computed names. */
export type Container = 'object' | 'table' | 'map' | 'list';

/** @param isPlainFunction Whether a value is sure to be a function that does not use its `this`. */
export function containerOf(
  binding: Binding,
  file: Survey,
  isPlainFunction: (node: t.Node) => boolean,
): Container | undefined {
  const declared = binding.path.node;
  const made = binding.constant && t.isVariableDeclarator(declared) && t.isIdentifier(declared.id) && declared.init;
  if (!made) return undefined;
  // Every other name for it gets its value from this one, as if the literal had held all from the start.
  if (t.isArrayExpression(made)) return 'list';
  const isMap =
    t.isNewExpression(made) && t.isIdentifier(made.callee, {name: 'Map'}) && !file.bindings.has(made.callee);
  if (!isMap && !t.isObjectExpression(made)) return undefined;

  // The rest must have no other name, not even `this`, so that each use is in sight.
  const uses = binding.referencePaths.filter((path) => !isOnlyListed(path, file));
  if (!uses.every((path) => path.key === 'object' && isMember(path.parent))) return undefined;
  const members = uses.map((path) => path.parentPath as NodePath<Member>);
  if (!t.isObjectExpression(made)) return members.every((each) => isFollowedOnMap(each, file)) ? 'map' : undefined;

  const stored: Array<[name: string | undefined, value: t.Node]> = [];
  for (const member of made.properties) {
    if (t.isSpreadElement(member) || (t.isObjectMethod(member) && member.kind !== 'method')) return undefined;
    stored.push([keyName(member), t.isObjectMethod(member) ? member : member.value]);
  }
  for (const {node, parent} of members.filter((member) => isAssigned(member)))
    stored.push([keyName(node), t.isAssignmentExpression(parent) ? parent.right : node]);
  if (stored.some(([name]) => name === '__proto__')) return undefined;
  for (const called of members.filter((member) => isCallee(member)).map(({node}) => keyName(node))) {
    const values = stored.filter(([name]) => name === undefined || called === undefined || name === called);
    if (values.length === 0 || !values.every(([, value]) => isPlainFunction(value))) return undefined;
  }
  const isSet = ({key, parent}: NodePath): boolean =>
    key === 'left' && t.isAssignmentExpression(parent, {operator: '='});
  return members.every((member) => isSet(member) || keyName(member.node) === undefined) ? 'table' : 'object';
}

function isOnlyListed({key, parent, listKey}: NodePath, file: Survey): boolean {
  if (t.isForXStatement(parent)) return key === 'right';
  if (listKey !== 'arguments' || !t.isCallExpression(parent)) return false;
  const {callee} = parent;
  const lists = ['keys', 'values', 'entries', 'hasOwn'].some((name) => t.matchesPattern(callee, `Object.${name}`));
  return lists && !file.bindings.has((callee as Member).object);
}

function isFollowedOnMap(member: NodePath<Member>, file: Survey): boolean {
  const name = keyName(member.node) ?? '';
  const call = member.parentPath;
  if (!call.isCallExpression() || member.key !== 'callee') return name === 'size';
  // It gives the map itself.
  if (name === 'set') return t.isExpressionStatement(call.parent);
  if (/^(keys|values|entries)$/.test(name)) return isOnlyListed(call, file) || t.isSpreadElement(call.parent);
  return /^(get|has|delete|clear)$/.test(name);
}
