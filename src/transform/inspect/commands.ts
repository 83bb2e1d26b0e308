import {types as t, type NodePath} from '@babel/core';
import type {Analysis} from '../../../plugin/analyse';
import {argumentsOf, calleeOf, child, freeName, methodName} from '../../../plugin/syntax';
import {positionOf, type Finding, type LiteralCommand} from './findings';

/** `sh`, `sh.with(…)`, `ssh(…)` and the constants that hold them. */
function isRunner(path: NodePath, depth = 0): boolean {
  if (path.isCallExpression()) {
    const callee = calleeOf(path);
    if (methodName(callee.node) === 'with') return isRunner(child(callee, 'object'), depth);
    return ['ssh', 'docker', 'kube'].includes(freeName(callee) ?? '');
  }
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  if (!binding) return freeName(path) === 'sh';
  const isConstant = binding.constant && binding.path.isVariableDeclarator() && t.isIdentifier(binding.path.node.id);
  // Declarations can name each other in a circle.
  return isConstant && depth < 8 && isRunner(child(binding.path, 'init'), depth + 1);
}

export function isCommand(call: NodePath): boolean {
  const callee = calleeOf(call);
  const isVariant = ['text', 'lines', 'json', 'ok', 'start'].includes(methodName(callee.node) ?? '');
  return isRunner(isVariant ? child(callee, 'object') : callee);
}

function isFixed(node: t.Node): boolean {
  if (t.isBinaryExpression(node, {operator: '+'})) return isFixed(node.left) && isFixed(node.right);
  if (t.isConditionalExpression(node)) return isFixed(node.consequent) && isFixed(node.alternate);
  return t.isTemplateLiteral(node) ? node.expressions.every(isFixed) : t.isLiteral(node);
}

export function unquotedValues({calls}: Analysis): Finding[] {
  const message = 'A value goes into this command unquoted. Write it as a tagged template: sh`… ${value}`';
  return calls.filter(isCommand).flatMap((call) => {
    const [text] = argumentsOf(call);
    const isBuilt = text && (text.isTemplateLiteral() || text.isBinaryExpression({operator: '+'}));
    return isBuilt && !isFixed(text.node) ? [{...positionOf(text), level: 'warning' as const, message}] : [];
  });
}

export function literalCommands({calls, properties}: Analysis): LiteralCommand[] {
  // Which commands another shell reads is known only at run time.
  const shells = properties.get('shell') ?? [];
  if (shells.some(({node}) => !t.isStringLiteral(node) || !/(^|\/)(ba|da)?sh$/.test(node.value))) return [];
  return calls.filter(isCommand).flatMap((call) => {
    const isTagged = call.isTaggedTemplateExpression();
    const text = isTagged ? child(call, 'quasi') : argumentsOf(call)[0];
    const parts = text && partsOf(text.node, isTagged);
    if (!parts) return [];
    return [{...positionOf(text), parts, isTagged, extraLines: text.node.loc!.end.line - text.node.loc!.start.line}];
  });
}

function partsOf(node: t.Node, isTagged: boolean): string[] | undefined {
  if (t.isStringLiteral(node)) return [node.value];
  if (!t.isTemplateLiteral(node)) return undefined;
  const isRaw = (value: t.Node): boolean => t.isCallExpression(value) && methodName(value.callee) === 'raw';
  const holdsUnknownCode = isTagged ? node.expressions.some(isRaw) : node.expressions.length > 0;
  return holdsUnknownCode ? undefined : node.quasis.map(({value}) => (isTagged ? value.raw : value.cooked!));
}
