import {types as t, type NodePath} from '@babel/core';
import {calleeOf, freeName, child, isCall, isCallee, isListMap, methodName, triesAround} from '../syntax';

/** What the code around a call does with it. */
export interface Usage {
  /** A `returned` result is read only if the function's own caller reads it. */
  result: 'dropped' | 'returned' | 'read';
  /** A `catch` in the same function can read its error. */
  caught: boolean;
  /** A step here stays a promise. */
  promise: boolean;
}

export function usageOf(call: NodePath): Usage {
  return {result: fateOf(call), caught: isCaught(call), promise: wantsPromise(call)};
}

function fateOf(value: NodePath): Usage['result'] {
  const {parent, parentPath, key} = value;
  switch (parent.type) {
    case 'ExpressionStatement':
      return 'dropped';
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return 'returned';
    case 'AwaitExpression':
      return fateOf(parentPath!);
    case 'UnaryExpression':
      return parent.operator === 'void' ? 'dropped' : 'read';
    case 'SequenceExpression':
      return key === parent.expressions.length - 1 ? fateOf(parentPath!) : 'dropped';
    case 'ConditionalExpression':
    case 'LogicalExpression':
      return key === 'test' || key === 'left' ? 'read' : fateOf(parentPath!);
    case 'ArrayExpression':
      return isCombined(parentPath!) ? fateOf(parentPath!.parentPath!) : 'read';
    default:
      return isCombinedMap(value) ? fateOf(parentPath!) : 'read';
  }
}

function isCaught(call: NodePath): boolean {
  return triesAround(call, ['block']).some(({handler}) => handler?.param);
}

function wantsPromise(call: NodePath): boolean {
  const {parent, parentPath} = call;
  if (call.key === 'object') {
    return isCallee(parentPath!) && ['then', 'catch', 'finally'].includes(methodName(parent) ?? '');
  }
  if (t.isArrayExpression(parent)) return isCombined(parentPath!) && !isListMap(call);
  if (isCombinedMap(call)) return true;
  const returns = t.isReturnStatement(parent) || t.isArrowFunctionExpression(parent);
  // A `catch` or `finally` round the step has a say in the result, and must not be left behind.
  const callback = returns && triesAround(call, ['block', 'handler']).length === 0 ? call.getFunctionParent() : null;
  return callback?.listKey === 'arguments' && callback.key === 0 && isCombinedMap(callback.parentPath);
}

function isCombinedMap(call: NodePath): boolean {
  return isCall(call.node) && methodName(calleeOf(call).node) === 'map' && isCombined(call);
}

/** Whether this list is handed directly to `Promise.all` or its like. */
function isCombined(list: NodePath): boolean {
  if (list.listKey !== 'arguments' || list.key !== 0 || isCallee(list)) return false;
  const callee = calleeOf(list.parentPath!);
  const combines = ['all', 'allSettled', 'race', 'any'].includes(methodName(callee.node) ?? '');
  return combines && freeName(child(callee, 'object')) === 'Promise';
}
