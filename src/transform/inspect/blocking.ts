// Finds the steps that are sure to block. The plugin's own analysis finds those that may, which is too many to show.
import type {NodePath} from '@babel/core';
import type {Analysis} from '../../../plugin/analyse';
import {Graph} from '../../../plugin/analyse/graph';
import {originOf} from '../../../plugin/analyse/origin';
import type {Names} from '../../../plugin/names';
import {
  argumentsOf,
  calleeOf,
  child,
  freeName,
  isArrayMethod,
  isMember,
  isNamedStep,
  methodName,
} from '../../../plugin/syntax';
import {isCommand, valueOf} from './commands';
import {positionOf, type Finding} from './findings';

const NEVER_WAIT = ['cd', 'defer', 'task', 'tempDir', 'which'];
const FOREIGN_METHODS = ['sort', 'toSorted', 'replace', 'replaceAll', 'then', 'catch', 'finally', 'on', 'once'];
const TIMERS = ['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask'];

const IN_CALLBACK = 'a callback that cannot wait';
const IN_OTHER_CODE = 'a constructor, getter, generator, class field or default parameter';

export function blockingSteps(analysis: Analysis, names: Names): Finding[] {
  const {calls, frames, properties} = analysis;
  const graph = new Graph();
  for (const call of calls) {
    const callee = calleeOf(call);
    const isStep = isCommand(call) || (isNamedStep(callee) && !NEVER_WAIT.includes(freeName(callee) ?? ''));
    graph.add(isStep ? graph.always : graph.of(valueOf(callee).node), graph.of(call.node));
    const frame = frames.running(call);
    if (frame?.kind === 'plain') graph.add(graph.of(call.node), graph.of(frame.path.node));
  }

  /** The script may have a method of its own by such a name. */
  function callsBack(callee: NodePath): boolean {
    const method = methodName(callee.node) ?? '';
    return (FOREIGN_METHODS.includes(method) && !properties.has(method)) || TIMERS.includes(freeName(callee) ?? '');
  }

  function isForeignCallback(fn: NodePath): boolean {
    if (fn.listKey !== 'arguments') return false;
    const callee = calleeOf(fn.parentPath!);
    const isOurs = isMember(callee.node) && freeName(child(callee, 'object')) === names.runtime;
    if (isOurs || isNamedStep(callee) || isArrayMethod(methodName(callee.node))) return false;
    return callsBack(callee) || originOf(callee.node, analysis) === 'builtin';
  }

  function placeThatBlocks(call: NodePath): string | undefined {
    const frame = frames.running(call);
    if (!frame || frame.kind === 'blocking') return IN_OTHER_CODE;
    return frame.kind === 'plain' && isForeignCallback(frame.path) ? IN_CALLBACK : undefined;
  }

  return calls.flatMap((call) => {
    const place = graph.of(call.node).holds && placeThatBlocks(call);
    const helpers = callsBack(calleeOf(call)) ? argumentsOf(call).filter((argument) => argument.isIdentifier()) : [];
    return [
      ...(place ? [warning(call, `This step will block, because it is in ${place}.`)] : []),
      ...helpers
        .filter((helper) => graph.of(valueOf(helper).node).holds)
        .map((helper) => warning(helper, `The steps of ${helper.node.name} will block, because it is ${IN_CALLBACK}.`)),
    ];
  });
}

function warning(path: NodePath, cause: string): Finding {
  return {...positionOf(path), level: 'warning', message: `${cause} Nothing else runs meanwhile.`};
}
