// Finds the steps that are sure to block. The plugin's own analysis finds those that may, which is too many to show.
import {types as t, type NodePath} from '@babel/core';
import type {Analysis} from '../../../plugin/analyse';
import {Implications} from '../../../plugin/analyse/graph';
import {originOf} from '../../../plugin/analyse/origin';
import type {Names} from '../../../plugin/names';
import {ARRAY_METHODS} from '../../../plugin/protocol';
import {calleeOf, child, freeName, isMember, isNamedStep, methodName} from '../../../plugin/syntax';
import {isCommand} from './commands';
import {positionOf, type Finding} from './findings';

const NEVER_WAIT = ['cd', 'defer', 'task'];
const FOREIGN_METHODS = ['sort', 'toSorted', 'replace', 'replaceAll', 'then', 'catch', 'finally', 'on', 'once'];
const WAITS = Symbol('waits');

export function blockingSteps({calls, frames}: Analysis, names: Names): Finding[] {
  const graph = new Implications<t.Node | symbol>(WAITS);
  for (const call of calls) {
    const callee = calleeOf(call);
    const isStep = isCommand(call) || (isNamedStep(callee) && !NEVER_WAIT.includes(freeName(callee) ?? ''));
    const helper = helperOf(callee);
    graph.add(isStep ? [WAITS] : helper ? [helper] : [], call.node);
    const frame = frames.running(call);
    if (frame?.kind === 'plain') graph.add([call.node], frame.path.node);
  }
  return calls.flatMap((call) => {
    const frame = frames.running(call);
    const isForeign = frame?.kind === 'plain' && isForeignCallback(frame.path, names);
    if (!graph.holds(call.node) || !(isForeign || !frame || frame.kind === 'blocking')) return [];
    const where = isForeign
      ? 'a callback that cannot wait'
      : 'a constructor, getter, generator, class field or default parameter';
    const message = `This step will block, because it is in ${where}. Nothing else runs meanwhile.`;
    return [{...positionOf(call), level: 'warning' as const, message}];
  });
}

function helperOf(callee: NodePath): t.Node | undefined {
  const declared = callee.isIdentifier() ? callee.scope.getBinding(callee.node.name)?.path.node : undefined;
  return (t.isVariableDeclarator(declared) ? declared.init : declared) ?? undefined;
}

function isForeignCallback(fn: NodePath, names: Names): boolean {
  if (fn.listKey !== 'arguments') return false;
  const callee = calleeOf(fn.parentPath!);
  const method = methodName(callee.node) ?? '';
  const isOurs = isMember(callee.node) && freeName(child(callee, 'object')) === names.runtime;
  if (isOurs || isNamedStep(callee) || (ARRAY_METHODS as readonly string[]).includes(method)) return false;
  return FOREIGN_METHODS.includes(method) || originOf(callee, names) === 'builtin';
}
